"""What all groups of settings share."""

from pydantic import BaseModel, ConfigDict


class Group(BaseModel):
    """A table of railcap.toml. A misspelt setting is refused, not ignored."""

    model_config = ConfigDict(extra="forbid", frozen=True)

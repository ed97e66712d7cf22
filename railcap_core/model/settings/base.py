"""What all groups of settings share."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

Language = Literal["en", "ru", "uz"]


class Group(BaseModel):
    """A table of railcap.toml. A misspelt setting is refused, not ignored."""

    model_config = ConfigDict(extra="forbid", frozen=True)

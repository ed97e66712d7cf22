"""Settings of the search for timetables."""

from pydantic import Field

from railcap_core.model.settings.base import Group


class TimetableSettings(Group):
    """The [timetable] table."""

    thorough_sections: tuple[str, ...] = Field(
        default=(), description="Sections for which a run makes the thorough search."
    )

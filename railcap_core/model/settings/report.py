"""Settings of the report."""

from pydantic import Field

from railcap_core.model.settings.base import Group, Language


class ReportSettings(Group):
    """The [report] table."""

    organisation: str = Field(default="", max_length=120, description="Named on every page.")
    all_pdfs_up_to: int = Field(
        default=5, ge=0, description="With more sections, only some get a PDF of their own."
    )
    worst_pdfs_up_to: int = Field(
        default=10, ge=0, description="So many of the short and tight sections then get one."
    )
    pdf_sections: tuple[str, ...] = Field(default=(), description="Sections that always get one.")
    languages: tuple[Language, ...] = Field(
        default=(), description="Further languages, in which every report is made too."
    )

"""railcap.toml: a workspace's optional settings."""

import re
import tomllib
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import Field, ValidationError, field_validator

from railcap_core.common.errors import RailcapError
from railcap_core.common.messages import Message
from railcap_core.model.settings.base import Group, Language
from railcap_core.model.settings.faults import syntax_fault, value_faults
from railcap_core.model.settings.intake import Aliases, IntakeSettings
from railcap_core.model.settings.mail import MailSettings
from railcap_core.model.settings.report import ReportSettings
from railcap_core.model.settings.schedule import ScheduleSettings
from railcap_core.model.settings.sources import NO_PASSWORD, SourceSettings, holds_password
from railcap_core.model.settings.timetable import TimetableSettings


class Settings(Group):
    language: Language = "en"
    time_zone: str = "UTC"
    seed: int = Field(default=0, ge=0)
    intake: IntakeSettings = IntakeSettings()
    aliases: Aliases = Aliases()
    report: ReportSettings = ReportSettings()
    timetable: TimetableSettings = TimetableSettings()
    schedule: ScheduleSettings = ScheduleSettings()
    sources: tuple[SourceSettings, ...] = ()
    mail: MailSettings | None = None

    def report_languages(self, asked: str, *kept: str) -> list[str]:
        """Every language of a month's reports. The first has the month's folder itself.

        That is the workspace's language, or where none is set, the one that was asked for.

        >>> Settings(language="ru").report_languages("uz"), Settings().report_languages("uz", "ru")
        (['ru', 'uz'], ['uz', 'ru'])
        """
        main = self.language if "language" in self.model_fields_set else asked
        mailed = [each.language or self.language for each in self.mail.readers] if self.mail else []
        return [main, *sorted({asked, *kept, *self.report.languages, *mailed} - {main})]

    def named_sections(self) -> list[tuple[str, str]]:
        """Each setting that refers to a section, with the name. A recipe's is a file's cell."""
        named = {
            "aliases.sections": tuple(self.aliases.sections.values()),
            "report.pdf_sections": self.report.pdf_sections,
            "timetable.thorough_sections": self.timetable.thorough_sections,
        }
        for each in self.mail.recipients if self.mail else ():
            named[f"mail.recipients ({each.address})"] = each.sections
        return [(setting, name) for setting, names in named.items() for name in names]

    @field_validator("time_zone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        try:
            ZoneInfo(name)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise ValueError(
                Message('"{name}" is not a time zone such as "Asia/Tashkent"', name=name)
            ) from None
        return name

    @field_validator("sources")
    @classmethod
    def _own_names(cls, sources: tuple[SourceSettings, ...]) -> tuple[SourceSettings, ...]:
        if len({each.name.casefold() for each in sources}) < len(sources):
            raise ValueError(Message("two sources have the same name"))
        return sources


def parse_settings(text: str) -> Settings:
    """The settings in the text of a railcap.toml; an empty text gives the defaults."""
    # Line by line, since a URL in a comment would be archived too.
    for number, line in enumerate(text.splitlines() if "[[sources]]" in text else (), 1):
        if any(map(holds_password, re.findall(r"://[^\s\"]*", line))):
            raise RailcapError(
                Message("railcap.toml, line {line}: {cause}.", line=number, cause=NO_PASSWORD)
            )
    try:
        return Settings.model_validate(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise RailcapError(syntax_fault(error)) from None
    except ValidationError as error:
        raise RailcapError(value_faults(error)) from None

"""Reads one file as the intake does."""

from railcap_core.intake.reading import read_file
from railcap_core.model.settings import parse_settings


def read(path, content=None, encoding="utf-8", settings=""):
    """The file's rows as dicts, and its problems."""
    if content is not None:
        path.write_bytes(content.encode(encoding) if isinstance(content, str) else content)
    rows = []

    def sink(table, sheet, frame):
        rows.extend({"table": table.name, "sheet": sheet, **row} for row in frame.to_dicts())

    return rows, read_file(path, path.name, parse_settings(settings), sink)


def accepted(path, *arguments, **options):
    rows, problems = read(path, *arguments, **options)
    errors = [str(each) for each in problems if each.is_error]
    assert not errors, errors
    return rows


def refusal(path, *arguments, **options):
    errors = [str(each) for each in read(path, *arguments, **options)[1] if each.is_error]
    assert errors
    return "\n".join(errors)


def tonnes(rows):
    return {f"{row['month']:%Y-%m}": row["net_t"] for row in rows}

"""Lists what a program can rely on: ``python surface.py DEMO > COMMIT.txt``.

Run it with the release on PYTHONPATH, on a folder that its ``railcap demo`` wrote. It changes that
folder. It reaches into no module that differs between releases, bar the class of the settings.
"""

import importlib
import inspect
import io
import json
import re
import sys
from contextlib import redirect_stdout, suppress
from pathlib import Path

from railcap_core import api
from railcap_core.cli import main

FLOWS = ("daily_load", "monthly_report", "yearly_audit")
WITH_JSON = (
    "check",
    "run --no-report",
    "explain capacity",
    "explain utilisation",
    "explain reserve",
    "diff current block_post",
    "plan",
    "dispatch --station Angren --section Angren-Pop --waiting Kul=9,Chodak=6,Pop=20",
    "run-time {demo}/traction/train.yaml {demo}/traction/path.yaml",
    "audit --month 2025-12",
)


def printed(*arguments):
    with redirect_stdout(io.StringIO()) as out, suppress(SystemExit):
        main(list(arguments))
    return out.getvalue()


def commands():
    for name in re.findall(r"^    ([a-z-]+)\b", printed("--help"), re.MULTILINE):
        text = printed(name, "--help")
        yield f"command {name}"
        for line in re.findall(r"^  ([-{].*?)(?:  |$)", text, re.MULTILINE):
            flags = re.findall(r"(?:^|, )(--?[a-z-]+)", line)
            yield from (f"flag {name} {flag}" for flag in flags)
            for choices in re.findall(r"{(.*?)}", line):
                yield from (
                    f"choice {' '.join([name, *flags[-1:], c])}" for c in choices.split(",")
                )


def key_paths(value, path):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            yield from key_paths(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from key_paths(inner, f"{path}[]")


def json_keys(demo):
    for command in WITH_JSON:
        words = [word.format(demo=demo) for word in command.split()]
        answer = json.loads(printed(*words, "-w", str(demo), "--json"))
        for path in key_paths(answer, f"json {words[0]} "):
            # The steps of a derivation have the same keys at every depth.
            yield re.sub(r"(\.parts\[\])+", ".parts[]", path)


def sql_names(demo):
    columns = """
        SELECT concat_ws(' ', 'column', schema_name || '.' || table_name, column_name, data_type)
        FROM duckdb_columns() WHERE schema_name IN ('main', 'history') AND NOT internal"""
    macros = """
        SELECT 'macro ' || function_name || '(' || array_to_string(parameters, ', ') || ')'
        FROM duckdb_functions() WHERE NOT internal"""
    return [name for sql in (columns, macros) for name in api.query(demo, sql).to_series()]


def python_names():
    flows = [getattr(importlib.import_module(f"railcap_core.flows.{n}"), n) for n in FLOWS]
    yield from (f"flow {flow.name}" for flow in flows)
    yield from (f"api {name}" for name in api.__all__)
    functions = filter(inspect.isfunction, (getattr(api, name) for name in api.__all__))
    for function in (*functions, *(flow.fn for flow in flows)):
        for at, each in enumerate(inspect.signature(function).parameters.values()):
            place = "keyword" if each.kind is each.KEYWORD_ONLY else at
            default = "" if each.default is each.empty else f"={each.default!r}"
            yield f"argument {function.__name__} {place} {each.name}{default}"


def settings():
    try:
        module = importlib.import_module("railcap_core.model.settings")
    except ImportError:
        module = importlib.import_module("railcap_core.settings")
    return key_paths(module.Settings().model_dump(by_alias=True), "setting ")


def surface(demo):
    return {*commands(), *json_keys(demo), *sql_names(demo), *python_names(), *settings()}


if __name__ == "__main__":
    print("\n".join(sorted(surface(Path(sys.argv[1])))))

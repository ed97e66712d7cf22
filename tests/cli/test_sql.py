import csv
import io
import json
import os
import pty
import subprocess
import sys

import openpyxl
import polars as pl
import pytest

from railcap_core import api
from railcap_core.warehouse.querying import examples
from tests.support import make_workspace, railcap, railcap_process

AWKWARD = """SELECT '=1+1' AS text, 'Qoʻqon, "x"' AS name, 1.25 AS number, NULL AS blank,
    DATE '2025-12-01' AS day, 7 AS text"""


def sql(workspace, *arguments):
    outcome = railcap("sql", "-w", workspace, *arguments)
    assert outcome.code == 0, outcome.err
    return outcome.out


def example(workspace, name):
    return json.loads(sql(workspace, "--example", name, "--json"))


def test_json_and_csv_keep_values_and_repeated_columns(demo):
    names = ["text", "name", "number", "blank", "day", "text_2"]
    values = ["=1+1", 'Qoʻqon, "x"', 1.25, None, "2025-12-01", 7]
    assert json.loads(sql(demo, AWKWARD, "--format", "json")) == [
        dict(zip(names, values, strict=True))
    ]
    rows = list(csv.reader(io.StringIO(sql(demo, AWKWARD, "--format", "csv"))))
    assert rows == [names, ["" if value is None else str(value) for value in values]]
    assert json.loads(sql(demo, "SELECT 1 WHERE false", "--json")) == []


def test_excel_gets_numbers_as_numbers_and_text_as_text(demo, tmp_path):
    sql(demo, AWKWARD, "-o", tmp_path / "rows.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "rows.xlsx").active[2]
    assert [(each.value, each.data_type) for each in cells[:3:2]] == [("=1+1", "s"), (1.25, "n")]


def test_a_query_file_goes_to_parquet(demo, tmp_path):
    (tmp_path / "query.sql").write_text("-- all of them\nFROM stretch_capacity;")
    sql(demo, "-f", tmp_path / "query.sql", "-o", tmp_path / "rows.parquet")
    assert pl.read_parquet(tmp_path / "rows.parquet").height == 5 * 7


@pytest.mark.parametrize(
    "statement",
    [
        "DELETE FROM result.utilisation",
        "CREATE TABLE mine AS SELECT 1",
        "COPY (SELECT 1) TO '{}/out.csv'",
        "ATTACH '{}/other.duckdb'",
        "SET enable_external_access = true",
        "SELECT * FROM no_such_view",
    ],
)
def test_sql_can_only_read(demo, tmp_path, statement):
    outcome = railcap("sql", "-w", demo, statement.format(tmp_path))
    assert (outcome.code, outcome.out, list(tmp_path.iterdir())) == (1, "", [])


def test_views_and_columns_are_listed_with_their_meaning(demo):
    views = json.loads(sql(demo, "--views", "--json"))
    assert {"utilisation", "freight_stats", "runs"} <= {row["view"] for row in views}
    assert all(row["meaning"] for row in views)
    assert "Carried over carrying capacity. [%]" in sql(demo, "--columns", "utilisation")
    assert "carrying_mt(trains, gross_t" in sql(demo, "--macros")


def test_the_prompt_answers_survives_an_error_and_keeps_history(demo, tmp_path):
    terminal, keyboard = pty.openpty()
    command = [sys.executable, "-m", "railcap_core", "sql", "-w", demo]
    environment = os.environ | {"HOME": str(tmp_path), "TERM": "dumb"}
    with subprocess.Popen(
        command, stdin=keyboard, stdout=keyboard, stderr=keyboard, env=environment
    ):
        shown = b""
        for typed in ("SELEC 1;", "SELECT round(utilisation_pct, 1)", "FROM utilisation;", ".quit"):
            start = len(shown)
            while not shown[start:].endswith((b"railcap> ", b"... ")):
                shown += os.read(terminal, 4096)
            os.write(terminal, typed.encode() + b"\n")
    assert (b"Parser Error" in shown, b"63.5" in shown) == (True, True)
    assert "utilisation_pct" in (tmp_path / ".railcap_history").read_text()


@pytest.mark.parametrize("arguments", [["--help"], ["sql", "SELECT 1"]])
def test_quick_commands_import_nothing_heavy(demo, arguments):
    environment = os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}
    outcome = railcap_process(*arguments, cwd=demo, env=environment)
    imported = {line.rpartition("|")[2].strip() for line in outcome.err.splitlines()}
    assert (outcome.code, "railcap_core.cli" in imported) == (0, True)
    assert imported & {"prefect", "weasyprint", "polars", "pydantic"} == set()


@pytest.mark.parametrize("name", examples())
def test_every_example_query_gives_rows(demo, name):
    assert example(demo, name)


def test_example_queries_give_the_known_answers(demo):
    fitting = example(demo, "smallest_scenario_that_fits")
    assert {row["variant"]: row["scenario"] for row in fitting} == {
        "low": "three_section",
        "high": "block_post",
    }
    assert example(demo, "yearly_traffic")[-1]["carried_mt"] == 8.1
    # 1320 x 0.93 / 72 is 17.05 pairs, less 6.4.
    assert example(demo, "what_if_longer_window")[0]["new_pairs"] == 10


def test_the_python_api_runs_and_returns_frames(tmp_path):
    make_workspace(tmp_path, "angren-pop")
    capacity = api.run(tmp_path, "2025-12", report=False)
    assert sorted(capacity["carrying_mt"].round(1)) == [12.8, 15.5, 16.6, 19.6, 25.5]
    assert api.view(tmp_path, "utilisation", month="2025-12", section="Ангрен-Поп").height == 1
    assert api.view(tmp_path, "utilisation", month="2025-11").is_empty()
    assert api.query(tmp_path, "SELECT ? AS name", ["x'; --"]).item() == "x'; --"
    with pytest.raises(api.RailcapError, match='Did you mean "utilisation"'):
        api.view(tmp_path, "utilization")

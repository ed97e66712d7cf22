"""What ships: the wheel, the example and the generated pages."""

import os
import runpy
import subprocess
import sys
import zipfile

import pytest
from pypdf import PdfReader

from railcap_core.report.reference import pages
from tests.support import CASES, ROOT, make_workspace, query, railcap, read_csv, stored_bytes

EXAMPLE = ROOT / "data" / "example" / "inbox"


def test_the_wheel_runs_the_demo_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    installed = {
        path.name for path in (tmp_path / "site").iterdir() if ".dist-info" not in path.name
    }
    assert installed == {"railcap_core"}
    script = (
        "import importlib.util, railcap_core.cli as cli; cli.main(['demo']); "
        "print(importlib.util.find_spec('railcap_core.flows.monthly_report').origin)"
    )
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path / "site")},
        capture_output=True,
        text=True,
        check=True,
    )
    assert done.stdout.splitlines()[-1].startswith(str(tmp_path / "site"))
    first_page = PdfReader(tmp_path / "demo/reports/2025-12/report.pdf").pages[0].extract_text()
    assert ("12.8" in first_page, "llustrative" in first_page) == (True, True)


def test_the_example_keeps_the_published_figures(demo):
    found = {row["scenario"]: row for row in query(demo, "FROM section_capacity")}
    for row in read_csv(CASES / "angren-pop" / "expected_sections.csv"):
        assert f"{found[row['scenario']]['carrying_mt']:.1f}" == row["carrying_mt"]
    assert round(query(demo, "FROM utilisation")[0]["utilisation_pct"], 1) == 63.5


def test_the_made_up_files_come_from_their_seeds_and_say_what_they_are():
    generated = runpy.run_path(str(ROOT / "data" / "make_example.py"))["generated_files"]([])
    for name, text in generated.items():
        assert (EXAMPLE / name).read_text(encoding="utf-8") == text
    made_up = sorted(EXAMPLE.glob("*_illustrative.csv"))
    assert made_up and {path.name for path in made_up} <= generated.keys()
    assert {row["illustrative"] for path in made_up for row in read_csv(path)} == {"yes"}


def test_the_demo_keeps_out_of_someone_elses_workspace(tmp_path):
    before = stored_bytes(make_workspace(tmp_path, "mixed-train"))
    assert railcap("demo", tmp_path).code == 1
    assert stored_bytes(tmp_path) == before


@pytest.mark.parametrize("name", pages())
def test_the_reference_pages_are_up_to_date(name):
    assert (ROOT / "docs" / name).read_text(encoding="utf-8") == pages()[name], "run: make docs"


@pytest.mark.parametrize(
    ("arguments", "code"),
    [(["run", "--month", "December"], 2), (["run", "--to", "2025-01"], 2), ([], 2), (["run"], 1)],
)
def test_wrong_usage_and_a_missing_workspace_exit_with_their_codes(
    tmp_path, monkeypatch, arguments, code
):
    monkeypatch.chdir(tmp_path)
    outcome = railcap(*arguments)
    assert (outcome.code, outcome.out, list(tmp_path.iterdir())) == (code, "", [])

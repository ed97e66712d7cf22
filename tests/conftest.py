import shutil
from functools import lru_cache

import duckdb
import pytest
from hypothesis import settings

from railcap_core.studies.timetable import section as timetable
from railcap_core.warehouse.draft import Draft
from railcap_core.warehouse.schema import create_views
from tests.support import lacking, optional_module, railcap

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

# The slowest files start first, so that no worker is left alone with one at the end.
SLOWEST = ("test_year", "test_schedule", "test_crashes", "test_audit", "test_examples")
_searched_once = lru_cache(64)(timetable._work_out)


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: item.path.stem not in SLOWEST)


@pytest.fixture(scope="session", autouse=True)
def blank_warehouse(tmp_path_factory):
    """A new warehouse takes a second to make, so tests in this process copy an empty one.

    Commands that run in a process of their own still make theirs from nothing.
    """
    start = Draft.__init__
    with Draft(tmp_path_factory.mktemp("blank")) as blank:
        create_views(blank.con)

    def start_from_blank(self, folder, copy_of=None, user=None):
        start(self, folder, copy_of if copy_of and copy_of.exists() else blank.path, user)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Draft, "__init__", start_from_blank)
        yield


@pytest.fixture(scope="session", autouse=True)
def one_database_thread():
    """Every core has a test to run. Commands in a process of their own keep DuckDB's default."""
    connect = duckdb.connect

    def connect_alone(*arguments, config=None, **options):
        return connect(*arguments, config={"threads": 1, **(config or {})}, **options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(duckdb, "connect", connect_alone)
        yield


@pytest.fixture(autouse=True)
def remembered_timetables(request, monkeypatch):
    """The example's lines are searched once, except by the tests of the search itself."""
    if "timetable" not in request.path.parts:
        monkeypatch.setattr(timetable, "_work_out", _searched_once)


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The example workspace, calculated but not rendered. Tests must not change it."""
    folder = tmp_path_factory.mktemp("demo")
    outcome = railcap("demo", folder, "--no-report")
    assert outcome.code == 0, outcome.err
    return folder


@pytest.fixture(scope="module")
def browser():
    playwright = optional_module("playwright.sync_api")
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        lacking("chromium is not on PATH")
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=path, args=FLAGS)
        yield browser
        browser.close()

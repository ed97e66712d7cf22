import shutil

import pytest

from railcap_core.studies import section as calculation
from tests.support import make_workspace, run


@pytest.fixture(autouse=True)
def capacity_only(monkeypatch):
    """These tests make hundreds of runs, and none is about the slower topics."""
    monkeypatch.setattr(calculation, "TOPICS", calculation.TOPICS[:2])


@pytest.fixture
def case(tmp_path):
    return make_workspace(tmp_path / "workspace", "angren-pop")


@pytest.fixture(scope="session")
def first_run(tmp_path_factory):
    workspace = make_workspace(tmp_path_factory.mktemp("first-run"), "angren-pop")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(calculation, "TOPICS", calculation.TOPICS[:2])
        run(workspace)
    return workspace


@pytest.fixture
def published(first_run, case):
    return shutil.copytree(first_run, case, dirs_exist_ok=True)

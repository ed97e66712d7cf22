import shutil
from pathlib import Path

import pytest

from tests.support import make_workspace, railcap


@pytest.fixture(scope="session")
def reported(tmp_path_factory):
    """Angren-Pop, run and reported for December."""
    workspace = make_workspace(tmp_path_factory.mktemp("reported"), "angren-pop")
    outcome = railcap("run", "-w", workspace, "--month", "2025-12")
    assert outcome.code == 0, outcome.err
    return workspace


@pytest.fixture
def workspace(reported, tmp_path):
    return Path(shutil.copytree(reported, tmp_path / "moved"))

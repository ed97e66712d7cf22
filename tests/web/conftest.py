from types import SimpleNamespace

import pytest
from argon2 import PasswordHasher, profiles


@pytest.fixture(scope="module", autouse=True)
def cheap_hashes():
    """Argon2 is slow on purpose, and these tests log in often."""
    with pytest.MonkeyPatch.context() as patch:
        hasher = PasswordHasher.from_parameters(profiles.CHEAPEST)
        patch.setattr("railcap_core.web.accounts._HASHER", hasher)
        yield


@pytest.fixture
def no_reports(monkeypatch):
    """Typesetting is most of a run's time, and the test in the browser covers it."""
    nothing = SimpleNamespace(warnings=[])
    monkeypatch.setattr("railcap_core.web.run_steps.write_reports", lambda *_, **__: nothing)

from types import SimpleNamespace

import pytest


@pytest.fixture
def no_reports(monkeypatch):
    """Typesetting is most of a run's time, and the test in the browser covers it."""
    nothing = SimpleNamespace(warnings=[])
    monkeypatch.setattr("railcap_core.web.run_steps.write_reports", lambda *_, **__: nothing)

"""A test that lacks its tool or data is skipped at a desk, and fails in CI."""

import pytest

from tests import support

ABSENT = [
    lambda: support.lacking("absent_thing is not installed"),
    lambda: support.optional_module("absent_thing"),
    lambda: support.public_data("absent_thing"),
]


@pytest.mark.parametrize("ask", ABSENT, ids=["tool", "module", "data"])
@pytest.mark.parametrize(
    ("ci", "outcome"), [("", pytest.skip.Exception), ("true", pytest.fail.Exception)]
)
def test_what_is_absent_skips_but_fails_in_ci(monkeypatch, ask, ci, outcome):
    monkeypatch.setenv("CI", ci)
    # Both are caught, or a wrong skip would skip this test too.
    with pytest.raises((pytest.skip.Exception, pytest.fail.Exception), match="absent_thing") as got:
        ask()
    assert got.type is outcome


def test_public_data_is_found_beside_the_checkout(monkeypatch, tmp_path):
    path = tmp_path / "shared" / "public-data" / "set" / "file.csv"
    path.parent.mkdir(parents=True)
    path.touch()
    monkeypatch.setenv("CI", "true")
    monkeypatch.setattr(support, "ROOT", tmp_path / "checkout")
    assert support.public_data("set", "file.csv") == path

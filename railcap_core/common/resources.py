"""Finds flows/, sql/, templates/ and data/ in a wheel or in a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).parent.parent
_ROOT = PACKAGE / "_bundled" if (PACKAGE / "_bundled").is_dir() else PACKAGE.parent


def resource(*parts: str) -> Path:
    """The path of a file or folder that ships with railcap."""
    return _ROOT.joinpath(*parts)

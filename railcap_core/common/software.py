"""The software that a run used, recorded so that an audit can tell when it differs."""

import contextlib
import hashlib
import io
import platform
from functools import cache
from importlib.metadata import version

from railcap_core.common.resources import PACKAGE, resource

_LIBRARIES = (
    "babel",
    "duckdb",
    "highspy",
    "jinja2",
    "numba",
    "numpy",
    "openpyxl",
    "ortools",
    "polars",
    "pypdf",
    "weasyprint",
    "xlrd",
    "xlsxwriter",
)


@cache
def software() -> dict[str, str]:
    return {
        "railcap": version("railcap"),
        "railcap source": _source_sha256()[:16],
        "python": platform.python_version(),
        "platform": f"{platform.system()} {platform.machine()}",
        **{name: version(name) for name in _LIBRARIES},
    }


def typesetter() -> str | None:
    """The system library that lays out a PDF's text; None where it is missing."""
    try:
        with contextlib.redirect_stdout(io.StringIO()):  # WeasyPrint prints advice on failing
            from weasyprint.text.ffi import pango
    except (ImportError, OSError):
        return None
    return f"pango {pango.pango_version()}"


def _source_sha256() -> str:
    """Tells apart two builds that carry one version number."""
    code = [path for path in PACKAGE.rglob("*.py") if "_bundled" not in path.parts]
    bundled = [path for name in ("sql", "templates") for path in resource(name).rglob("*.*")]
    hashes = (hashlib.sha256(path.read_bytes()).digest() for path in [*code, *bundled])
    return hashlib.sha256(b"".join(sorted(hashes))).hexdigest()

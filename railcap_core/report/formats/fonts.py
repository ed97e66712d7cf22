"""The report's typeface, which ships with railcap so that every machine sets the same page."""

import base64
from pathlib import Path

from railcap_core.common.resources import resource

FAMILY = "Railcap Sans"
FILES: dict[int, Path] = {
    400: resource("templates", "fonts", "regular.ttf"),
    700: resource("templates", "fonts", "bold.ttf"),
}
WEB_FILES = {weight: path.with_suffix(".woff2") for weight, path in FILES.items()}


def face(weight: int, url: str) -> str:
    """The CSS rule for one weight."""
    return f'@font-face {{ font-family: "{FAMILY}"; font-weight: {weight}; src: url({url}); }}\n'


def embedded_faces() -> str:
    """The CSS rules that carry the typeface in themselves."""
    return "".join(
        face(weight, f"data:font/woff2;base64,{base64.b64encode(path.read_bytes()).decode()}")
        for weight, path in WEB_FILES.items()
    )

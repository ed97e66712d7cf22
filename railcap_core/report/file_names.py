"""File names for sections' reports."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable

from railcap_core.common.names import name_key

_LONGEST_STEM = 60


def file_stems(sections: Iterable[str]) -> dict[str, str]:
    """Names that are safe on any file system, and distinct even where case is ignored.

    >>> list(file_stems(["Ангрен – Поп", "../x", "x"]).values())
    ['section-angren-pop', 'section-x-d6b96a97', 'section-x-2d711642']
    """
    slugs = {section: _slug(section) for section in sections}
    uses = Counter(slugs.values())
    stems = {}
    for section, slug in slugs.items():
        mark = hashlib.sha256(section.encode()).hexdigest()[:8]
        parts = ("section", slug, "" if slug and uses[slug] == 1 else mark)
        stems[section] = "-".join(filter(None, parts))
    return stems


def _slug(section: str) -> str:
    words = re.split(r"[^\w'`´‘’ʻʼ]+", section)
    latin = (re.sub("[^a-z0-9]", "", name_key(word)) for word in words)
    return "-".join(filter(None, latin))[:_LONGEST_STEM].strip("-")

"""A station as an export writes it."""

import re


def name_and_code(written: str) -> tuple[str, str | None]:
    """
    >>> name_and_code("ст. АКТЕПА (072620)")
    ('АКТЕПА', '072620')
    """
    code = re.search(r"\(?\b(\d{5,6})\b\)?", written)
    name = written.replace(code[0], "").strip(" ,-") if code else written
    return re.sub(r"(?i)^(ст|рзд)\.\s*", "", name) or written, code[1] if code else None

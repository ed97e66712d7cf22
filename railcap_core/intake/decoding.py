"""Streams a text file as UTF-8, whatever it was saved in."""

import codecs
import re
from collections.abc import Iterator
from io import BufferedReader
from pathlib import Path

from railcap_core.common.messages import Message
from railcap_core.intake.limits import UnreadableError

_BLOCK_BYTES = 24 * 2**20
_SAMPLE_BYTES = 50_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = ("cp1251", "cp866", "cp1252")
_LEAST_SCORE = 0.45  # for each byte beyond ASCII
# What real text holds, and what it scores. A wrong code page gives little of any.
_SIGNS = (
    (re.compile("(?<![A-Za-zа-яё])[А-ЯЁЎ]?[а-яёў]{2,}(?![A-Za-zА-ЯЁ])|[А-ЯЁЎ]{2,}"), 1.0),
    (re.compile("(?<![A-Za-z0-9])[А-Яа-я](?![A-Za-z0-9\x80-\uffff])"), 0.5),
    (re.compile("[оеаинОЕАИН](?=[А-Яа-я])"), 0.5),
    (re.compile("(?<=[A-Za-z])[À-ÿ](?![À-ÿ])|(?<![À-ÿ])[À-ÿ](?=[A-Za-z])"), 1.0),
    (re.compile("(?<![\x80-\uffff])[\xa0–—‘’“”«»№‰…](?![\x80-\uffff])"), 1.0),
)


def utf8_blocks(
    path: Path, setting: str | None, first_bytes: int = _BLOCK_BYTES, *, trusting: bool = False
) -> Iterator[bytes]:
    """A byte-order mark decides, then valid UTF-8, the setting, and the likeliest code page.

    ``trusting`` passes UTF-8 on unchecked, for a reader that checks it anyway.
    """
    with path.open("rb") as file:
        block = _read_lines(file, first_bytes)
        encoding = _marked(block)
        block = block.removeprefix(codecs.BOM_UTF8)
        decoder = None
        while block:
            if encoding is None and not block.isascii():
                encoding = guessed_encoding(block, setting)
            if encoding and not (trusting and encoding == "utf-8"):
                decoder = decoder or codecs.getincrementaldecoder(encoding)()
                block = _as_utf8(block, decoder, encoding, file)
            if b"\0" in block:
                raise UnreadableError(Message("The file is not text, or is damaged."))
            yield block
            block = _read_lines(file, _BLOCK_BYTES)


def last_text(path: Path) -> str:
    """The file's last lines. Only their digits, separators and line endings are certain."""
    with path.open("rb") as file:
        start = file.read(400)
        encoding = _marked(start) or "latin-1"
        if encoding in ("utf-16", "utf-32"):
            encoding += "-le" if start.startswith(codecs.BOM_UTF16_LE) else "-be"
        file.seek(max(0, path.stat().st_size - _SAMPLE_BYTES) // 4 * 4)
        return file.read().decode(encoding, "replace").replace("\0", "")


def _read_lines(file: BufferedReader, least_bytes: int) -> bytes:
    """Up to a line's end, which is found first so that the block need not be copied."""
    start = file.tell()
    file.seek(start + least_bytes)
    rest = len(file.readline(_SAMPLE_BYTES))
    file.seek(start)
    return file.read(least_bytes + rest)


def _as_utf8(
    block: bytes, decoder: codecs.IncrementalDecoder, encoding: str, file: BufferedReader
) -> bytes:
    try:
        text = decoder.decode(block, not file.peek(1))
    except UnicodeDecodeError as error:
        message = Message(
            "The text is not valid {encoding} here. Save the file again as UTF-8, or set encoding "
            "under [intake] in railcap.toml.",
            encoding=encoding,
        )
        offset = file.tell() - len(error.object) + error.start
        raise UnreadableError(message, _row_at(file, offset)) from None
    return block if encoding == "utf-8" else text.encode()


def _row_at(file: BufferedReader, offset: int) -> int:
    file.seek(0)
    starts = range(0, offset, _BLOCK_BYTES)
    return 1 + sum(file.read(min(_BLOCK_BYTES, offset - each)).count(b"\n") for each in starts)


def _marked(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 still shows: every other byte of Latin or Cyrillic text is 0 or 4.
    for encoding, high in (("utf-16-le", start[1:400:2]), ("utf-16-be", start[:400:2])):
        if high and high.count(0) + high.count(4) > 0.8 * len(high):
            return encoding
    return None


def guessed_encoding(block: bytes, setting: str | None) -> str:
    found = re.search(rb"[\x80-\xff]", block)
    start = max(0, found.start() - 1) if found else 0
    sample = block[start : start + _SAMPLE_BYTES]
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(sample)
    broken, beyond_ascii = text.count("\ufffd"), len(re.findall("[^\x00-\x7f]", text))
    # Mostly valid UTF-8 is UTF-8 with damage, which must be reported and not read as a code page.
    if not broken or (broken < beyond_ascii / 2 and not setting):
        return "utf-8"
    if setting:
        return setting
    scores = {page: _score(sample.decode(page, "replace")) for page in _CODE_PAGES}
    likeliest = max(scores, key=scores.__getitem__)
    if scores[likeliest] < _LEAST_SCORE * sum(byte > 127 for byte in sample):
        raise UnreadableError(
            Message(
                "The file's encoding is not clear. Save it again as UTF-8, or set encoding under "
                "[intake] in railcap.toml."
            )
        )
    return likeliest


def _score(text: str) -> float:
    return sum(weight * sum(map(len, sign.findall(text))) for sign, weight in _SIGNS)

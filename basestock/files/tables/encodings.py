"""Which encoding a text file has."""

import codecs
import io
import re
from collections.abc import Iterator
from itertools import islice

from charset_normalizer import from_bytes

from basestock.messages import tables as messages
from basestock.messages.choices import choice
from solver import InputError
from solver.hosting import quoted

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# The likeliest first: where several read equally well, that one is taken.
_CODE_PAGES = ["cp1252", "cp850", "cp1250", "cp1251", "cp852", "cp866", "cp932", "gb18030"]
# What a wrong code page makes of an accent: a sign, a capital or another script within a word.
_GARBLED = re.compile(
    r"[a-zA-Z][^\w\x00-\x7f’–\xa0®™°]|[^\w\x00-\x7f£€¥„“«\xa0][a-z]|[a-z][À-ÖØ-ÞŠŽŒŸ]|\ufffd"
    r"|[a-zA-Z][\u0400-\u04ff]|[\u0400-\u04ff][a-zA-Z]|[a-z][\u3000-\uffef]|[À-ÿĀ-ž]{4}|ƒ"
)
# Python's own notations are no code pages, and can yield text that is not valid Unicode.
_NOTATIONS = {"unicode-escape", "raw-unicode-escape", "utf-7", "punycode", "idna"}
_CHUNK = 2**20
USUAL_CODE_PAGES = [choice("encoding", name) for name in _CODE_PAGES[:2]]


def find_encoding(raw: bytes, asked: str | None) -> tuple[str, bool]:
    """The encoding, and whether it is a guess. A byte-order mark overrules what was asked."""
    certain = _unicode_of(raw, asked) or (asked and _known(asked))
    return certain or _likeliest_code_page(raw), not certain


def _unicode_of(raw: bytes, asked: str | None) -> str | None:
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return encoding
    if asked:
        return None
    even, odd = raw[:1000:2], raw[1:1000:2]
    if max(even.count(0), odd.count(0)) > len(even) / 3:
        return "utf-16-be" if even.count(0) > odd.count(0) else "utf-16-le"
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(raw), _CHUNK):
            decoder.decode(raw[start : start + _CHUNK], final=start + _CHUNK >= len(raw))
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _known(encoding: str) -> str:
    try:
        io.TextIOWrapper(io.BytesIO(), encoding)
        b"item".decode(encoding, errors="ignore")
        if (name := codecs.lookup(encoding).name) in _NOTATIONS:
            raise LookupError
    except (LookupError, ValueError):
        raise InputError.at(
            "encoding",
            messages.UNKNOWN_ENCODING(encoding=quoted(encoding), choices=USUAL_CODE_PAGES),
        ) from None
    return name


def _likeliest_code_page(raw: bytes) -> str:
    telling = list(islice((line for _, line in _beyond_ascii(raw)), 200))
    if 2 * sum(map(_is_utf8, telling)) >= len(telling):
        line = next(number for number, text in _beyond_ascii(raw) if not _is_utf8(text))
        raise InputError.at(
            "encoding", messages.BROKEN_UTF8(line=line, choices=USUAL_CODE_PAGES[:1])
        )
    sample = b"".join(line[:500] for line in telling)
    found = from_bytes(sample, cp_isolation=_CODE_PAGES, threshold=1, enable_fallback=False)
    chaos = {name: each.chaos for each in found for name in each.could_be_from_charset}

    def oddness(name: str) -> tuple[bool, int, float]:
        garbled = _GARBLED.findall(sample.decode(name, errors="replace"))
        return name not in chaos, len(garbled), round(chaos.get(name, 0), 1)

    return min(_CODE_PAGES, key=oddness)


def _beyond_ascii(raw: bytes) -> Iterator[tuple[int, bytes]]:
    return ((at, line) for at, line in enumerate(io.BytesIO(raw), start=1) if not line.isascii())


def _is_utf8(line: bytes) -> bool:
    return len(line.decode(errors="ignore").encode()) == len(line)

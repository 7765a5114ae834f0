"""The words that exports use, in the main ERP languages. The lists are the TOML files here.

A list has commas between its terms. Case, accents and punctuation do not count, `*` stands for
the rest of a word, and a Chinese or Japanese term is found anywhere in a text.
"""

import re
import tomllib
from functools import cache, cached_property
from importlib.resources import files
from typing import Any

from basestock.files.tables.cells import names, plain, words_of

_UNSPACED = re.compile("[\u3040-\u30ff\u4e00-\u9fff]")


class Terms:
    def __init__(self, listed: str) -> None:
        self.listed = [term.strip() for term in listed.split(",") if term.strip()]
        self._whole = names(listed) - {""}

    def has(self, text: str) -> bool:
        """The whole text is one of the terms."""
        return plain(text) in self._whole

    def found_in(self, text: str) -> bool:
        return self.has(text) or bool(self._pattern.search(" ".join(words_of(text))))

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        return re.compile("|".join(map(_expression, self.listed)) or "(?!)")


def _expression(term: str) -> str:
    words = re.escape(" ".join(words_of(term)))
    if _UNSPACED.search(term):
        return words
    return ("" if term[0] == "*" else r"\b") + words + ("" if term[-1] == "*" else r"\b")


@cache
def _lists(name: str) -> dict[str, Any]:
    return tomllib.loads((files(__name__) / f"{name}.toml").read_text(encoding="utf-8"))


def vocabulary(name: str, section: str) -> dict[str, Terms]:
    return {key: Terms(listed) for key, listed in _lists(name)[section].items()}


def ranked_vocabulary(name: str, section: str) -> dict[str, list[Terms]]:
    """For a section whose entries are several lists each, the surest first."""
    return {key: list(map(Terms, ranks)) for key, ranks in _lists(name)[section].items()}

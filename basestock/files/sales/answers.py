"""The options `keep` and `ignore`, which answer a question on any column."""

import re
from collections.abc import Sequence

from basestock.files.sales import columns
from basestock.files.sales.options import Options, answers_in
from basestock.files.tables.cells import listing, plain
from basestock.messages import sales as messages
from basestock.messages.choices import Choice, answers, choice
from solver import InputError
from solver.hosting import Template, quoted

_BLANK = "(blank)"
_MOST_OFFERED = 8


def value_key(text: str) -> str:
    return plain(text or _BLANK) or text


class Answers:
    """`counted` has the values whose lines count, by the position of their column."""

    def __init__(self, header: list[str], options: Options) -> None:
        self._header = header
        self.ignored = {columns.asked_for(header, "ignore", n) for n in answers_in(options.ignore)}
        self.counted: dict[int, set[str]] = {}
        for part in answers_in(options.keep):
            name, has_values, values = part.partition("=")
            if not has_values:
                raise InputError.at("keep", messages.BAD_COUNT(given=quoted(part)))
            at = columns.asked_for(header, "keep", name.strip())
            self.counted.setdefault(at, set()).update(
                value_key(value.strip()) for value in values.split(",")
            )

    def __contains__(self, at: object) -> bool:
        return at in self.ignored or at in self.counted

    def counts(self, at: int, texts: Sequence[str]) -> list[bool]:
        if not any(found := [value_key(text) in self.counted[at] for text in texts]):
            name = quoted(self._header[at])
            raise InputError.at("keep", messages.NO_SUCH_VALUE(column=name, values=listing(texts)))
        return found

    def question(
        self, template: Template, at: int, unclear: Sequence[str], sure: Sequence[str] = ()
    ) -> InputError:
        """Offers the `sure` values alone, with each unclear one, and with all of them."""
        groups = [sure, *([*sure, each] for each in unclear[:_MOST_OFFERED]), [*sure, *unclear]]
        distinct = dict.fromkeys(tuple(group) for group in groups if group)
        choices = [self.counting(at, group) for group in distinct]
        message = template(
            column=quoted(self._header[at]),
            values=listing(unclear),
            answers=answers(choices[:1]),
            ignore=answers([self.ignoring(at)]),
            choices=[*choices, self.ignoring(at)],
        )
        return InputError.at("keep", message)

    def counting(self, at: int, values: Sequence[str]) -> Choice:
        written = ",".join(re.sub("[,;]", " ", value) or _BLANK for value in values)
        meaning = messages.COUNT_ONLY(values=listing(values))
        return choice("keep", f"{columns.reference(self._header, at, ';=')}={written}", meaning)

    def ignoring(self, at: int) -> Choice:
        meaning = messages.NO_BEARING(column=quoted(self._header[at]))
        return choice("ignore", columns.reference(self._header, at, ";"), meaning)

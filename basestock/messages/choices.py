"""The answers that would settle an ambiguous file, as data and in words."""

from collections.abc import Callable, Iterable
from typing import TypedDict

from solver.hosting import Joined, Message, Name, Template

ANSWER = Template("answer", "{name}={value}")
ANSWER_FOR = Template("answer-for", "{name}={value} for {meaning}")
EVERY_LINE = Template("every-line", "Count every line")
SALES_ARE = Template("sales-are", "Sales are {sign}")


class Choice(TypedDict):
    name: str  # of the reading option
    value: str
    meaning: str


def choice(name: str, value: str, meaning: str | None = None) -> Choice:
    return Choice(name=Name(name), value=value, meaning=meaning or value)


def answers(choices: Iterable[Choice], template: Template = ANSWER) -> Joined:
    return Joined((template(**each) for each in choices), " or ")


def with_values(text: str, writing: Callable[[str], str]) -> str:
    """With the value of each answer in it written otherwise, as for a shell."""
    if not isinstance(text, Message):
        return text
    params = dict(text.params)
    if text.template in (ANSWER, ANSWER_FOR):
        params["value"] = writing(params["value"])
    for name, parts in text.params.items():
        if isinstance(parts, Joined):
            params[name] = Joined((with_values(part, writing) for part in parts), parts.separator)
    return text if params == text.params else text.template(**params)

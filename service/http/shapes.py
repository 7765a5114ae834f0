"""A result of the solver as JSON and as an OpenAPI schema, both read from its annotations.

So a new field, property or literal value of a result reaches callers without being copied here.
"""

import operator
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial, reduce
from types import GenericAlias, UnionType
from typing import Annotated, Any, NamedTuple, Union, get_args, get_origin, get_type_hints

from pydantic import BaseModel, Field, create_model

from service.http.coded import WarningCodes, warning_codes

_SHARED_MEANINGS = {
    "optimality": "`exact` only where that is proven.",
    "cost_error": "The 95% half-width of a simulated cost, else 0.",
    "warnings": "What was rounded or assumed.",
}
Warnings = Annotated[list[str], Field(description=_SHARED_MEANINGS["warnings"])]


class Part(NamedTuple):
    """A type within a result that is written in a form of its own."""

    result: type
    schema: Any
    data: Callable[[Any], object]


class Shape:
    """The fields and public properties of `result`; `warnings` brings `warning_codes` with it.

    `meanings` describes the fields. `parts` are the results within this one.
    """

    def __init__(
        self,
        result: type,
        meanings: Mapping[str, str],
        *,
        name: str | None = None,
        parts: Sequence["Shape | Part"] = (),
        renamed: Mapping[str, str] | None = None,
    ) -> None:
        self.result, self._name = result, name or result.__name__
        self._meanings = _SHARED_MEANINGS | dict(meanings)
        self._parts = {part.result: part for part in parts}
        hints = _hints_of(result)
        attributes = {(renamed or {}).get(each, each): each for each in hints}
        if unknown := meanings.keys() - attributes.keys():
            raise TypeError(f"{result.__name__} has no field {min(unknown)}")
        self._hints = {field: hints[each] for field, each in attributes.items()}
        self._attributes = attributes
        self._nested = [
            (field, partial(_write, part))
            for field, hint in self._hints.items()
            for part in parts
            if _mentions(hint, part.result)
        ]

    def data(self, result: object, **first: object) -> dict[str, Any]:
        """The JSON of `result`, after the fields in `first`."""
        data: dict[str, Any] = first
        for field, attribute in self._attributes.items():
            data[field] = getattr(result, attribute)
        for field, write in self._nested:
            data[field] = write(data[field])
        if "warnings" in data:
            data["warning_codes"] = warning_codes(data["warnings"])
        return data

    def fields(self, *left_out: str) -> dict[str, Any]:
        """As `pydantic.create_model` takes them."""
        fields: dict[str, Any] = {
            field: (self._json_type(hint), Field(description=self._meanings.get(field)))
            for field, hint in self._hints.items()
            if field not in left_out
        }
        return fields | ({"warning_codes": (WarningCodes, Field())} if "warnings" in fields else {})

    @cached_property
    def schema(self) -> type[BaseModel]:
        return create_model(self._name, **self.fields())

    def _json_type(self, hint: Any) -> Any:
        if hint in self._parts:
            return self._parts[hint].schema
        if get_origin(hint) is tuple:
            item, _ = get_args(hint)
            return operator.getitem(list, self._json_type(item))  # type: ignore[call-overload]
        if get_origin(hint) is dict:
            key, value = get_args(hint)
            return GenericAlias(dict, (key, self._json_type(value)))
        if get_origin(hint) in (Union, UnionType):
            # JSON has one kind of number, and older OpenAPI would keep only the first choice.
            choices = get_args(hint)
            kept = [each for each in choices if each is not int or float not in choices]
            return reduce(operator.or_, map(self._json_type, kept))
        if hasattr(hint, "_fields"):
            raise TypeError(f"{self._name} needs {hint.__name__} among its parts")
        return hint


def _hints_of(result: type) -> dict[str, Any]:
    hints = get_type_hints(result)
    for name, member in vars(result).items():
        if isinstance(member, property | cached_property):
            getter = member.fget if isinstance(member, property) else member.func
            hints[name] = get_type_hints(getter)["return"]
    return {name: hint for name, hint in hints.items() if not name.startswith("_")}


def _mentions(hint: Any, kind: type) -> bool:
    return hint is kind or any(_mentions(each, kind) for each in get_args(hint))


def _write(part: Shape | Part, value: Any) -> object:
    if isinstance(value, part.result):
        return part.data(value)
    return None if value is None else [_write(part, each) for each in value]

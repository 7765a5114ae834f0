"""The base of all input classes, and Pydantic's errors reworded to name the cure."""

import difflib
from collections.abc import Iterable, Mapping
from typing import Annotated, Any, TypeVar, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from solver.errors import FieldError, InputError
from solver.messages import validation as messages

_MOST_ERRORS = 20
_MOST_QUOTED = 60


class Spec(BaseModel):
    """Frozen, and strict about names: a misspelt field must not fall back to its default."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


def _refuse_truth_value(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError(messages.TRUTH_VALUE())
    return value


def _lower_word(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


def _lower_type(value: object) -> object:
    if isinstance(value, Mapping) and "type" in value:
        word = value["type"]
        return {**value, "type": _lower_word(word) if isinstance(word, str) else quoted(word)}
    return value


# In an Annotated type this goes after the bounds, which otherwise drop out of the JSON schema.
NUMERIC = BeforeValidator(_refuse_truth_value)
ANY_CASE = BeforeValidator(_lower_word)
ANY_CASE_TYPE = BeforeValidator(_lower_type)

Number = Annotated[float, NUMERIC]
Whole = Annotated[int, NUMERIC]

_SpecT = TypeVar("_SpecT", bound=BaseModel)


def parse(spec: type[_SpecT], data: object) -> _SpecT:
    """Validate plain data, raising InputError with one entry per fault."""
    try:
        return spec.model_validate(data)
    except ValidationError as error:
        details = error.errors(include_url=False)
    faults = [
        fault
        for detail in details[:_MOST_ERRORS]
        if not _is_echo(detail)
        for fault in _explain(spec, detail)
    ]
    raise InputError(*faults)


def quoted(value: object) -> str:
    """A user's value, short and printable, for a message."""
    if isinstance(value, Mapping | list | tuple):
        return "an object" if isinstance(value, Mapping) else "a list"
    text = "null" if value is None else repr(value)
    return text if len(text) <= _MOST_QUOTED else text[:_MOST_QUOTED] + "…"


def unknown_name(name: str, known: Iterable[str]) -> str:
    """The message for a name that is not among `known`, with the nearest that is."""
    names = list(known)
    nearest = difflib.get_close_matches(name[:_MOST_QUOTED].lower(), names, n=1, cutoff=0.5)
    if nearest:
        return messages.MISSPELT_NAME(name=quoted(name), nearest=nearest[0])
    if not names:
        return messages.UNWANTED_NAME(name=quoted(name))
    return messages.UNKNOWN_NAME(name=quoted(name), known=", ".join(names))


def _is_echo(detail: ErrorDetails) -> bool:
    """Pydantic also calls a list too short when its only entries were invalid."""
    given = detail["input"]
    return (
        detail["type"] == "too_short"
        and isinstance(given, list | tuple)
        and len(given) >= detail["ctx"]["min_length"]
    )


def _specs_in(annotation: Any) -> list[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [spec for argument in get_args(annotation) for spec in _specs_in(argument)]


def _tag(spec: type[BaseModel]) -> str:
    field = spec.model_fields.get("type")
    return str(field.default) if field else ""


def _locate(
    spec: type[BaseModel], location: tuple[int | str, ...]
) -> tuple[list[str], list[type[BaseModel]]]:
    """The path without Pydantic's union tags, and the last classes that it passed through."""
    path: list[str] = []
    specs = [spec]
    for part in location:
        if len(specs) > 1 and isinstance(part, str):
            specs = [each for each in specs if _tag(each) == part] or specs
            continue
        # Encoding replaces a lone surrogate, which no reply could carry.
        path.append(str(part)[:_MOST_QUOTED].encode(errors="replace").decode())
        if isinstance(part, str) and part in specs[0].model_fields:
            specs = _specs_in(specs[0].model_fields[part].annotation) or specs
    return path, specs


def _explain(spec: type[BaseModel], detail: ErrorDetails) -> list[FieldError]:
    path, specs = _locate(spec, detail["loc"])
    context = detail.get("ctx", {})
    cause = context.get("error")
    if isinstance(cause, InputError):
        return [FieldError(".".join([*path, field]), text) for field, text in cause.errors]
    tags = [_tag(each) for each in specs]
    match detail["type"]:
        case "extra_forbidden":
            message = unknown_name(str(detail["loc"][-1]), specs[0].model_fields)
        case "union_tag_invalid":
            path, message = [*path, "type"], unknown_name(context["tag"], tags)
        case "union_tag_not_found":
            path, message = [*path, "type"], messages.TYPE_REQUIRED(types=", ".join(tags))
        case "missing":
            field = _locate(spec, detail["loc"][:-1])[1][0].model_fields.get(path[-1])
            meaning = f" {field.description}" if field and field.description else ""
            message = messages.REQUIRED(meaning=meaning)
        case "value_error":
            message = cause.args[0] if cause else ""
        case "too_long":
            message = messages.TOO_MANY_ENTRIES(limit=context["max_length"])
        case "too_short":
            message = messages.TOO_FEW_ENTRIES(least=context["min_length"])
        case kind if kind in messages.BY_PYDANTIC_TYPE:
            message = messages.BY_PYDANTIC_TYPE[kind](**context, given=quoted(detail["input"]))
        case _:
            wanted = detail["msg"].replace("Input should be", "Give")
            message = messages.WRONG_VALUE(wanted=wanted, given=quoted(detail["input"]))
    return [FieldError(".".join(path), message)]

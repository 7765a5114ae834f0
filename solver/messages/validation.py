"""On input of the wrong name or type."""

from solver.wording import Template

TRUTH_VALUE = Template("truth-value", "Give a number, not true or false.")
MISSPELT_NAME = Template("misspelt-name", "{name} is not known. Did you mean '{nearest}'?")
UNWANTED_NAME = Template("unwanted-name", "{name} is not known. Leave it out.")
UNKNOWN_NAME = Template("unknown-name", "{name} is not known. Use one of: {known}.")
TYPE_REQUIRED = Template("type-required", "Required: add one of {types}.")
TOO_MANY_ENTRIES = Template("too-many-entries", "Give at most {limit} entries, the limit.")
TOO_FEW_ENTRIES = Template("too-few-entries", "Give at least {least} entry.")
REQUIRED = Template("required", "Required: add it.{meaning}")
WRONG_VALUE = Template("wrong-value", "{wanted}, not {given}.")

_WHOLE = Template("not-whole", "Give a whole number, not {given}.")
_LIST = Template("not-a-list", "Give a list, not {given}.")
_OBJECT = Template("not-an-object", "Give an object, not {given}.")
NOT_A_NUMBER = Template("not-a-number", "Give a number, not {given}.")

BY_PYDANTIC_TYPE = {
    "greater_than": Template("not-above", "Give a number above {gt:g}, not {given}."),
    "greater_than_equal": Template("too-low", "Give a number of at least {ge:g}, not {given}."),
    "less_than": Template("not-below", "Give a number below {lt:g}, not {given}."),
    "less_than_equal": Template(
        "too-high", "Give a number of at most {le:g}, the limit, not {given}."
    ),
    "finite_number": Template("infinite", "Give a finite number, not {given}."),
    "float_parsing": Template(
        "unreadable-number", "Give a number such as 12 or 12.5, not {given}."
    ),
    "float_type": NOT_A_NUMBER,
    **dict.fromkeys(("int_from_float", "int_parsing", "int_type"), _WHOLE),
    **dict.fromkeys(("list_type", "tuple_type"), _LIST),
    **dict.fromkeys(("model_type", "model_attributes_type"), _OBJECT),
}

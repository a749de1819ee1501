"""Build typed records from plain data, and word msgspec's complaints for the data's author."""

import re
from typing import Any, TypeVar

import msgspec
import msgspec.inspect

from deap_cells.model.errors import InputError
from deap_cells.model.wording import quoted, suggestion

Typed = TypeVar("Typed")

_TYPE_WORDS = {
    "str": "text in quotes",
    "int": "a whole number",
    "float": "a number",
    "bool": "true or false",
    "array": "a list",
    "object": "an object",
}


def build(data: Any, record: type[Typed], *, strict: bool = True) -> Typed:
    """Convert `data` to `record`, or raise an InputError that gives the path to the fault.

    Unless it is `strict`, a number may come as text.
    """
    try:
        return msgspec.convert(data, record, strict=strict)
    except msgspec.ValidationError as error:
        if isinstance(error.__cause__, InputError):
            raise error.__cause__ from None
        complaint, path = re.fullmatch(r"(.*?)(?: - at `\$\.?([^`]*)`)?", str(error), re.DOTALL).groups("")  # type: ignore[union-attr]
        cause = _reword(complaint, record, path)
        raise InputError(f"{path}: {cause}" if path else cause) from None


def _reword(complaint: str, record: type, path: str) -> str:
    if found := re.fullmatch(r"Object contains unknown field `(.*)`", complaint, re.DOTALL):
        fields = _fields_at(record, path)
        hint = suggestion(found[1], fields) or f" (valid: {', '.join(fields)})"
        return f"unknown field {quoted(found[1])}{hint}"
    if found := re.fullmatch(r"Object missing required field `(.*)`", complaint):
        return f"the field {found[1]!r} is missing"
    if found := re.fullmatch(r"Expected `(.*)`, got `(.*)`", complaint):
        wanted = " or ".join(_TYPE_WORDS.get(name, name) for name in found[1].split(" | ") if name != "null")
        got = {"str": "text", "float": "a fraction"}.get(found[2]) or _TYPE_WORDS.get(found[2], found[2])
        return f"expected {wanted}, but found {got}"
    return complaint[0].lower() + complaint[1:]


def _fields_at(record: type, path: str) -> list[str]:
    fields = _fields_of(msgspec.inspect.type_info(record))
    for name in re.findall(r"[a-z_]+", path):
        fields = _fields_of(fields[name])
    return list(fields)


def _fields_of(kind: Any) -> dict[str, Any]:
    """The fields of the record inside any lists and optionals."""
    while not hasattr(kind, "fields"):
        kind = kind.types[0] if isinstance(kind, msgspec.inspect.UnionType) else kind.item_type
    return {field.name: field.type for field in kind.fields}

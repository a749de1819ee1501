"""Versioned JSON documents: strict to read, and laid out for people."""

import json
import re
from collections import Counter
from collections.abc import Callable
from typing import Any

from deap_cells.model.checks import check_count
from deap_cells.model.errors import InputError
from deap_cells.model.validation import MAX_OPERATIONS, MAX_PARTS
from deap_cells.model.wording import quoted, suggestion

MAX_NESTING = 32
MAX_CONTAINERS = 3_000_000

_STRING = r'"[^"\\]*+(?:\\.[^"\\]*+)*+"?'
_NEXT_BRACKET = re.compile(rf'(?:[^][{{}}"]++|{_STRING})*+([][{{}}]?)', re.DOTALL)
_DEPTH_CHANGE = {"[": 1, "{": 1, "]": -1, "}": -1, "": 0}
_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")


def parse(content: bytes) -> dict[str, Any]:
    """The top-level object, without its null fields."""
    try:
        text = content.decode(json.detect_encoding(content))
        _check_shape(text)
        document = json.loads(text, object_pairs_hook=_without_nulls, parse_float=_number)
        if _SURROGATE.search(text):
            json.dumps(document, ensure_ascii=False).encode()
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line}: not UTF-8 text; save the file as UTF-8") from None
    except UnicodeEncodeError:
        raise InputError("a \\u escape holds half of a surrogate pair") from None
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not JSON: {error.msg}") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number has too many digits") from None
    if not isinstance(document, dict):
        raise InputError("expected a JSON object, in braces")
    return document


def pop_version(document: dict[str, Any], kind: str, newest: int) -> int:
    """Take the version out of a document, and refuse one that this release cannot know."""
    if "version" not in document:
        near = suggestion("version", document).replace("did you mean", "is it misspelt as")
        raise InputError(
            f"the field 'version' is missing{near or f'; the {kind} format is version {newest}'}"
        )
    version = document.pop("version")
    if type(version) not in (int, float) or version < 1 or version % 1:
        raise InputError(f"version: expected a whole number from 1, but found {quoted(version)}")
    if version > newest:
        raise InputError(
            f"version: this is {kind} format {quoted(version)}, and this release reads up to {newest}; "
            "upgrade deap_cells"
        )
    return int(version)


def render(document: Any, *, ascii_only: bool = False) -> str:
    """JSON with a line for each field of an object, and for each record of a list."""
    encode = json.JSONEncoder(ensure_ascii=ascii_only, allow_nan=False).encode

    def lay_out(value: Any, indent: str) -> str:
        inner = indent + " "
        if isinstance(value, dict) and value:
            lines = [f"{inner}{encode(key)}: {lay_out(item, inner)}" for key, item in value.items()]
            return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n" + ",\n".join(inner + encode(item) for item in value) + f"\n{indent}]"
        return encode(value)

    return lay_out(plain(document, _number), "")


def plain(value: Any, of_float: Callable[[float], float] = float) -> Any:
    """In JSON's types: objects for named tuples, lists for tuples and arrays, and no numbers of numpy's."""
    if isinstance(value, int | str | None | type):
        return value
    if isinstance(value, dict) or hasattr(value, "_asdict"):
        fields = value if isinstance(value, dict) else value._asdict()
        return {key: plain(item, of_float) for key, item in fields.items()}
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [plain(item, of_float) for item in value]
    return of_float(value) if isinstance(value, float) else value


def _number(value: str | float) -> float:
    """A whole number as an int, since JSON makes no difference between 2.0 and 2."""
    number = float(value)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _check_shape(text: str) -> None:
    """Refuse by counting, before the parser allocates anything."""
    if text.count("[") + text.count("{") > MAX_CONTAINERS or text.count(",") > 4 * MAX_CONTAINERS:
        raise InputError(f"holds more than the limit of {MAX_CONTAINERS:,} lists and objects, or their items")
    check_count("the number of parts", text.count('"plans":'), most=MAX_PARTS)
    check_count("the number of operations", text.count('"machine":'), most=MAX_OPERATIONS)
    depth = 0
    for found in _NEXT_BRACKET.finditer(text):
        depth += _DEPTH_CHANGE[found[1]]
        if depth > MAX_NESTING:
            raise InputError(f"is nested deeper than the limit of {MAX_NESTING} levels")


class _WithoutNulls(dict[str, Any]):
    whole: dict[str, Any]


def _without_nulls(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        name = Counter(name for name, _ in pairs).most_common(1)[0][0]
        owner = f"the object with id {quoted(fields['id'])}" if "id" in fields else "one object"
        raise InputError(f"the field {quoted(name)} appears twice in {owner}")
    if isinstance(options := fields.get("options"), _WithoutNulls):  # An algorithm's option may be None.
        fields["options"] = options.whole
    if None not in fields.values():
        return fields
    stated = _WithoutNulls((name, value) for name, value in fields.items() if value is not None)
    stated.whole = fields
    return stated

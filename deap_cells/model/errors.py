"""The one error that bad input raises."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from deap_cells.model.wording import quoted, suggestion


class InputError(ValueError):
    """Bad input or usage. The message names the place and the cause."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put `place` before the message of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def unknown_name(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name outside a short list, which it spells out."""
    names = list(known)
    valid = ", ".join(names) or "none"
    return InputError(f"unknown {kind} {quoted(name)} (valid: {valid}){suggestion(str(name), names)}")

"""The one error that bad input raises, and the wording that its messages share."""

import difflib
import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from numbers import Integral, Real

# Keeps every product of two inputs finite, and whole numbers exact.
LARGEST_NUMBER = 1e15


class InputError(ValueError):
    """Bad input or usage. The message names the place and the cause."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put `place` before the message of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def quoted(value: object) -> str:
    """A user's value for a message: escaped, and cut if it is long."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def suggestion(name: str, known: Iterable[str]) -> str:
    """The end of a message that offers the nearest known name, if one is near."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    close = difflib.get_close_matches(name.casefold()[:200], by_folded, n=1)
    return f"; did you mean {quoted(by_folded[close[0]])}?" if close else ""


def unknown_name(kind: str, name: str, known: Iterable[str]) -> InputError:
    """The error for a name outside a short list, which it spells out."""
    names = list(known)
    valid = ", ".join(names) or "none"
    return InputError(f"unknown {kind} {quoted(name)} (valid: {valid}){suggestion(name, names)}")


def check_amount(name: str, value: object, *, positive: bool = False) -> None:
    """Refuse all but a finite number of at least 0, or above 0 if `positive`."""
    is_number = type(value) in (float, int) or (isinstance(value, Real) and not isinstance(value, bool))
    if not is_number or not 0 <= value < math.inf or (positive and value == 0):  # type: ignore[operator]
        wanted = "above 0" if positive else "of at least 0"
        raise InputError(f"{name} must be a finite number {wanted}, not {quoted(value)}")
    if value > LARGEST_NUMBER:  # type: ignore[operator]
        raise InputError(f"{name} is {quoted(value)}, above the limit of {LARGEST_NUMBER:g}")


def check_count(name: str, value: object, least: int = 0, most: float = LARGEST_NUMBER) -> None:
    """Refuse all but a whole number from `least` to `most`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {quoted(value)}")
    if int(value) > most:
        raise InputError(f"{name} is {quoted(value)}, above the limit of {most:,.0f}")


def check_probability(name: str, value: object) -> None:
    """Refuse all but a number from 0 to 1."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) <= 1:
        raise InputError(f"{name} must be a number from 0 to 1, not {quoted(value)}")

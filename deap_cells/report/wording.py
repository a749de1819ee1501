"""Shares, names and facts as every report prints them."""

from collections.abc import Sequence

from deap_cells.model.traffic import SHARED_AREA
from deap_cells.model.wording import amount, printable


def percent(share: float) -> str:
    """`42%`, with a decimal below 10%. Only nothing at all reads `0%`."""
    if 0 < share < 0.001:
        return "<0.1%"
    return f"{share:.1%}" if 0 < share < 0.0995 else f"{share:,.0%}"


def shortened(name: str, most: int = 40) -> str:
    """A printable name without its middle if it is long, since names often differ only at one end."""
    text = printable(name)
    tail = (most - 3) // 3
    return text if len(text) <= most else f"{text[: most - 3 - tail]}...{text[len(text) - tail :]}"


def listed(names: Sequence[str], most: int) -> str:
    """`a, b, c and 12 more`."""
    shown = ", ".join(names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def shown(value: str | float | None) -> str:
    """A fact as text."""
    return "" if value is None else value if isinstance(value, str) else amount(value)


def rough(value: float) -> str:
    """As `amount`, but with no decimals from 100."""
    return amount(round(value) if value >= 100 else value)


def money(value: float) -> str:
    """As `amount`, but 12.50 for 12.5."""
    text = amount(value)
    return text + "0" if text[-2:-1] == "." else text


def place_name(place: int) -> str:
    return "the shared area" if place == SHARED_AREA else f"cell {place}"

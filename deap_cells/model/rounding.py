"""How loads and volumes round up to whole copies and batches. The functions take numbers or arrays."""

from typing import Any

# A load may pass a whole number of copies, or a volume a whole number of batches, by this share of one.
TOLERANCE = 1e-9


def whole_units(share: Any) -> Any:
    """`ceil(share - TOLERANCE)`."""
    return -((TOLERANCE - share) // 1)


def copies_for_share(share: Any) -> Any:
    """The copies that carry `share` times one copy's capacity. A machine in use has at least one."""
    whole = whole_units(share)
    return whole + (whole == 0)

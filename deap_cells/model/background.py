"""What is known of a shop beside its data: how its files were read, and how it is laid out today."""

import msgspec


class Traffic(msgspec.Struct, frozen=True):
    """How much work stays together under one layout. The first two are shares, of parts and of operations.

    `trips` counts the pieces whose next operation is in another place.
    """

    parts_in_one_place: float
    operations_at_home: float
    trips: float


class Background(msgspec.Struct, frozen=True, omit_defaults=True):
    """Loads are in `time_unit`, and were best known to the user in `capacity_unit`, for one `period`.

    Today's layout is each machine type's department, or else the traffic of a design.
    """

    assumptions: tuple[str, ...] = ()
    time_unit: str | None = None
    capacity_unit: str | None = None
    period: str | None = None
    departments: dict[str, str] | None = None
    today: Traffic | None = None

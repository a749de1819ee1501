"""Apply the options that change a shop, whatever its format."""

from collections.abc import Iterable
from dataclasses import replace

import msgspec

from deap_cells.io.notes import Notes, some
from deap_cells.io.options import ReadOptions
from deap_cells.io.shop import StatedShop
from deap_cells.io.table.values.names import Matcher
from deap_cells.model.checks import check_type
from deap_cells.model.errors import located


def overridden(shop: StatedShop, options: ReadOptions, notes: Notes) -> StatedShop:
    if options.machine_cost is not None:
        shop = shop.priced_at(options.machine_cost)
    if options.move_cost is not None:
        shop = shop.stating(move_cost=options.move_cost)
    if options.max_machines is not None:
        shop = replace(shop.stating(max_machines_per_cell=options.max_machines), sized_by_machines=True)
    if options.max_per_cell is not None:
        shop = _changed(
            shop, {machine.id: {"max_per_cell": options.max_per_cell} for machine in shop.machines}
        )
    if options.shared:
        matcher = Matcher(machine.id for machine in shop.machines)
        names = [options.shared] if isinstance(options.shared, str) else options.shared
        check_type("--shared", names, Iterable, "the names of machine types")
        with located("--shared"):
            shop = _changed(
                shop, {matcher.find(str(name), "machine", "the shop"): {"shared": True} for name in names}
            )
    if options.owned is not None:
        if len(shop.counted) == len(shop.machines):
            notes.assume(
                "the counts of owned machines are those that the shop states, for every type (--owned)"
            )
        shop = _owning(shop, options.owned)
    if options.buy_nothing:
        shop = with_machines_on_hand(shop, notes)
        shop = _changed(shop, {machine.id: {"max_total": machine.owned} for machine in shop.machines})
    return shop


def with_machines_on_hand(shop: StatedShop, notes: Notes) -> StatedShop:
    """Where nothing states them, one copy of each type is owned, and a move costs 1."""
    if uncounted := [machine.id for machine in shop.machines if machine.id not in shop.counted]:
        which = some(uncounted) if shop.counted else "every machine type"
        notes.assume(f"the plant owns one copy of {which} (--owned)")
    if not shop.allows_moves:
        aim = "" if shop.priced else ", so the aim is the fewest of those"
        notes.assume(f"a piece's operation outside its cell costs 1{aim} (--move-cost)")
        shop = shop.stating(move_cost=1.0)
    return _owning(shop, 1)


def _owning(shop: StatedShop, copies: int) -> StatedShop:
    ids = frozenset(machine.id for machine in shop.machines)
    return replace(_changed(shop, {name: {"owned": copies} for name in ids - shop.counted}), counted=ids)


def _changed(shop: StatedShop, changes: dict[str, dict[str, object]]) -> StatedShop:
    machines = (msgspec.structs.replace(machine, **changes.get(machine.id, {})) for machine in shop.machines)
    return replace(shop, machines=tuple(machines))

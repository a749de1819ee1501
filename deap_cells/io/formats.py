"""Open or save an instance, and open a design, whatever the format."""

from collections.abc import Mapping

from deap_cells.io.designs import design_of, open_design
from deap_cells.io.notes import Notes
from deap_cells.io.options import DEFAULT_MAX_PLANS, ReadOptions, Source, source_name
from deap_cells.io.readers import read_shop
from deap_cells.io.shop import StatedShop
from deap_cells.io.writers import write_shop
from deap_cells.model.design import Design
from deap_cells.model.errors import located
from deap_cells.model.instance import Instance
from deap_cells.storage.files import StrPath


def read(
    source: Source,
    *,
    cells: int | None = None,
    max_parts: int | None = None,
    machine_cost: float | None = None,
    machines: "Source | None" = None,
    demand: "Source | None" = None,
    sum_demand: bool = False,
    columns: Mapping[str, str | list[str]] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    time_unit: str | None = None,
    rows: str | None = None,
    max_plans: int = DEFAULT_MAX_PLANS,
) -> Instance:
    """Read an instance from a file, a pandas frame, or a bundled instance's name.

    `cells`, `max_parts` and `machine_cost` replace what the source states. The rest are for tables,
    and act as the command line's options of the same names: `machines` and `demand` are further
    tables, and `columns` maps a role to its header, as in `{"part": "Teil"}`.
    Each assumption is told in an AssumptionWarning.
    """
    options = ReadOptions(
        machine_cost=machine_cost,
        machines=machines,
        demand=demand,
        sum_demand=sum_demand,
        columns=columns,
        sheet=sheet,
        encoding=encoding,
        decimal=decimal,
        time_unit=time_unit,
        rows=rows,
        max_plans=max_plans,
    )
    notes = Notes()
    shop = read_shop(source, options, notes)
    with located(source_name(source)):
        instance = shop.instance(notes, cells, max_parts)
    notes.warn()
    return instance


def write(instance: Instance, path: StrPath) -> None:
    """Save an instance in the format of the path's extension. Refuse a format that would lose anything."""
    write_shop(StatedShop.of(instance), path)


def read_design(source: Source, instance: Instance) -> Design:
    """Read a design of `instance` from a saved result, or a table of part, cell and perhaps plan."""
    notes = Notes()
    with located(source_name(source)):
        design = design_of(open_design(source, instance.parts, ReadOptions(), notes), instance, notes)
    notes.warn()
    return design

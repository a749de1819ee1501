"""`check`: show how a shop was read, without solving it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

import typer

from deap_cells.cli.options import AsJson, flag, with_option_groups
from deap_cells.cli.shop import InstanceArgument, ShopOptions
from deap_cells.cli.streams import NO_DESIGN, announcing, print_json
from deap_cells.io.loads import load_line
from deap_cells.io.notes import Notes, some
from deap_cells.io.summary import summary_lines
from deap_cells.model.errors import located
from deap_cells.model.instance import Instance
from deap_cells.model.likeness import unmerged_types
from deap_cells.model.wording import printable
from deap_cells.storage.files import check_extension, check_not_input
from deap_cells.storage.standard_output import print_text


@with_option_groups
def command(
    source: InstanceArgument,
    shop: ShopOptions,
    as_json: AsJson = False,
    save_settings: Annotated[str | None, flag("FILE", "Save these options, for --settings.")] = None,
    save_types: Annotated[
        str | None, flag("FILE", "Write the machines with their likely types, as CSV.")
    ] = None,
) -> None:
    """Show how a shop is understood, and any cause that makes it infeasible, without solving it."""
    from deap_cells.bounds.diagnosis import diagnose
    from deap_cells.io import settings_file
    from deap_cells.io.machine_types import write_type_list

    notes, cells = Notes(), shop.cell_count()
    stated = shop.stated(source, notes)
    sized = stated.is_sized(cells)
    with located(source):
        stated.tell_pricing(notes)
        instance = stated.outline(notes, cells, shop.max_parts)
    if save_settings:
        check_not_input(save_settings, replace(shop, settings=None).inputs(source))
        with announcing(save_settings):
            settings_file.save_settings(shop.keywords() | {"cells": cells}, save_settings)
    if save_types:
        check_extension(save_types, [".csv"])
        check_not_input(save_types, shop.inputs(source))
        with announcing(save_types):
            write_type_list(instance.machines, save_types)
    causes = diagnose(instance) if sized else ()
    if as_json:
        print_json(_document(instance, sized, notes, causes))
    else:
        lines = (
            *summary_lines(instance, sized),
            *notes.lines(),
            *_type_hints(instance),
            *_verdict(sized, causes),
        )
        print_text("\n".join(map(printable, lines)))
    if causes:
        raise typer.Exit(NO_DESIGN)


def _document(instance: Instance, sized: bool, notes: Notes, causes: tuple[str, ...]) -> dict[str, object]:
    return {
        "version": 1,
        "name": instance.name,
        "parts": len(instance.parts),
        "plans": sum(len(part.plans) for part in instance.parts),
        "machines": len(instance.machines),
        "cells": instance.cells if sized else None,
        "max_parts_per_cell": instance.max_parts_per_cell,
        "ordered": instance.ordered,
        "load": load_line(instance.parts, instance.background.time_unit),
        "likely_types": unmerged_types(instance.machines),
        "understood": [line.strip() for line in notes.understood],
        "assumptions": notes.assumptions,
        "causes": causes,
    }


def _type_hints(instance: Instance) -> Iterator[str]:
    types = unmerged_types(instance.machines)
    yield from (f"These look like one type, {name}: {some(own, 6)}" for name, own in list(types.items())[:20])
    if types:
        yield "None is merged. If they stand in for each other, use --same, or edit what --save-types writes"


def _verdict(sized: bool, causes: tuple[str, ...]) -> list[str]:
    if causes:
        return ["No design is feasible:", *(f"  {cause}" for cause in causes)]
    return ["No cause of infeasibility found." if sized else "Give --cells to check that the parts can fit."]

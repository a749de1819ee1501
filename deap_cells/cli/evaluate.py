"""`deap-cells evaluate`: price a design."""

from typing import Annotated

import typer

from deap_cells.cli.group import deliver_grouping
from deap_cells.cli.options import AsJson
from deap_cells.cli.shop import InstanceArgument, ShopOptions, with_shop_options
from deap_cells.cli.streams import NO_DESIGN, print_json
from deap_cells.io.instance_json import version_for
from deap_cells.model.grouping import Grouping


@with_shop_options
def command(
    source: InstanceArgument,
    design_source: Annotated[
        str,
        typer.Argument(
            metavar="DESIGN", help="A saved result, a table of part, plan and cell, or a grouping."
        ),
    ],
    shop: ShopOptions,
    as_json: AsJson = False,
) -> None:
    """Price a design, and list any limits that it breaks. Or score a grouping."""
    from deap_cells.io.result_json import design_document
    from deap_cells.report.designs.terminal import print_design

    design = shop.load_with_design(source, design_source)
    if isinstance(design, Grouping):
        deliver_grouping(design, [], as_json)
        return
    if as_json:
        status = "feasible" if design.feasible else "infeasible"
        print_json({"version": version_for(design.instance), "status": status, **design_document(design)})
    else:
        print_design(design)
    if not design.feasible:
        raise typer.Exit(NO_DESIGN)

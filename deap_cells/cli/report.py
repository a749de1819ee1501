"""`deap-cells report`: write a saved result, or a user's own design, in other formats."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import msgspec
import typer

from deap_cells.cli.shop import ShopOptions, with_shop_options
from deap_cells.cli.streams import NO_DESIGN, announcing, warn
from deap_cells.model.errors import InputError, located
from deap_cells.model.grouping import Grouping
from deap_cells.model.result import GIVEN, Result
from deap_cells.storage import documents
from deap_cells.storage.files import read_bytes

if TYPE_CHECKING:
    from deap_cells.study.sweeps.sweep import Sweep


@with_shop_options
def command(
    source: Annotated[
        str, typer.Argument(metavar="RESULT|INSTANCE", help="A saved .json result, or the shop of DESIGN.")
    ],
    shop: ShopOptions,
    design_source: Annotated[
        str | None, typer.Argument(metavar="[DESIGN]", help="A table of part, plan and cell, or a result.")
    ] = None,
    output: Annotated[
        list[str] | None,
        typer.Option(metavar="PATH", help="Write .html, .xlsx, .csv, .json, .png or .svg. Can be repeated."),
    ] = None,
) -> None:
    """Report on a saved result, or on a design of your own. With no --output, print it."""
    from deap_cells.report.designs import summary, terminal
    from deap_cells.report.designs.files import check_output, write_report
    from deap_cells.report.groupings.terminal import print_grouping

    for path in output or ():
        check_output(path, inputs=shop.inputs(source, design_source))
    outcome = _given(shop, source, design_source) if design_source else _saved(shop, source)
    for path in output or ():
        with announcing(path):
            write_report(outcome, path)
    if isinstance(outcome, Grouping):
        if not output:
            print_grouping(outcome)
        return
    result = outcome if isinstance(outcome, Result) else outcome.overall
    if not output:
        terminal.print_outcome(outcome)
    elif result.design is None:
        warn(f"{summary.verdict(result)}.")
    if result.design is None:
        raise typer.Exit(NO_DESIGN)


def _given(shop: ShopOptions, source: str, design_source: str) -> Result | Grouping:
    from deap_cells.bounds.cheap import lower_bound

    design = shop.load_with_design(source, design_source)
    return (
        design
        if isinstance(design, Grouping)
        else Result.of_design(design, lower_bound(design.instance), GIVEN)
    )


def _saved(shop: ShopOptions, source: str) -> "Result | Sweep":
    from deap_cells.io.bundled import bundled_paths
    from deap_cells.io.result_json import result_from_document
    from deap_cells.study.sweeps.document import sweep_from_document

    not_a_result = InputError(
        "is not a saved result; to report on a shop, add a DESIGN or run `deap-cells solve --output`"
    )
    with located(source):
        content = read_bytes(source if Path(source).exists() else bundled_paths().get(source, source))
        if b"{" not in content[:64]:
            raise not_a_result
        document = documents.parse(content)
        if "status" not in document:
            raise not_a_result
        if shop != ShopOptions(today=shop.today):
            raise InputError("a saved result holds its shop; options for reading one need INSTANCE DESIGN")
    if shop.today:
        background = shop.load(source).background
        document |= {"today": None, **msgspec.to_builtins(background)}
    with located(source):
        return sweep_from_document(document) if "sweep" in document else result_from_document(document)

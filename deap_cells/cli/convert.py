"""`convert`: save a shop in another format, or write the template workbook."""

from typing import Annotated

import typer

from deap_cells.cli.options import flag, with_option_groups
from deap_cells.cli.shop import ShopOptions, telling
from deap_cells.cli.streams import announcing
from deap_cells.model.errors import InputError, located
from deap_cells.storage.files import check_extension, check_not_input, check_writable


@with_option_groups
def command(
    shop: ShopOptions,
    source: Annotated[
        str | None, typer.Argument(metavar="INSTANCE", help="A file or a bundled name.")
    ] = None,
    target: Annotated[
        str | None, typer.Argument(metavar="TARGET", help="A .json, .xlsx, .csv, .tsv, .txt or .hgr file.")
    ] = None,
    output: Annotated[str | None, flag("PATH", "The TARGET.", "--output", "-o")] = None,
    template: Annotated[
        str | None, flag("PATH", "Write an example workbook to fill in, and read nothing.")
    ] = None,
) -> None:
    """Save a shop in the format of TARGET's extension. A format that would lose anything is refused."""
    from deap_cells.io.table.writing.template import write_template

    if template and not (source or target or output):
        with announcing(template):
            write_template(template)
    elif source and bool(target) != bool(output) and not template:
        _convert(source, str(target or output), shop)
    else:
        raise InputError("give an INSTANCE and one TARGET, or only --template PATH")


def _convert(source: str, target: str, options: ShopOptions) -> None:
    from deap_cells.io.readers import read_shop
    from deap_cells.io.shop import StatedShop
    from deap_cells.io.writers import WRITERS, write_shop

    suffix, cells = check_extension(target, WRITERS), options.cell_count()
    if options.today:
        raise InputError("--today is for reports, and no format of a shop holds it")
    check_writable(target)
    check_not_input(target, options.inputs(source))
    with telling() as notes:
        shop = read_shop(source, options.read_options(), notes)
        with located(source):
            if suffix == ".json":  # Every other format can leave the cells and the prices unsaid.
                shop = StatedShop.of(shop.instance(notes, cells, options.max_parts))
            else:
                shop = shop.resized(notes, cells, options.max_parts)
    with announcing(target):
        write_shop(shop, target)

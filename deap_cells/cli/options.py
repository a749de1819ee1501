"""The options that the searching commands share."""

from typing import Annotated

import typer

TimeLimit = Annotated[float | None, typer.Option(metavar="S", help="Stop after this many seconds.")]
Generations = Annotated[int | None, typer.Option(metavar="N", help="Stop after this many generations.")]
Evaluations = Annotated[int | None, typer.Option(metavar="N", help="Stop after this many evaluations.")]
Seed = Annotated[int | None, typer.Option(metavar="N", help="Repeat a run. [default: drawn, and reported]")]
Workers = Annotated[int | None, typer.Option(metavar="N", help="Cores to use. [default: all available]")]
MinSize = Annotated[
    int | None,
    typer.Option(metavar="N", help="For efficacy: the fewest machines, and parts, in a cell. [default: 1]"),
]
AlgorithmOptions = Annotated[
    list[str] | None, typer.Option(metavar="NAME=VALUE", help="An option of the algorithm. Can be repeated.")
]
Reports = Annotated[
    list[str] | None,
    typer.Option(metavar="PATH", help="Write .json, .csv, .xlsx, .html, .png or .svg. Can be repeated."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document.")]
ObjectiveName = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="What to minimise: one that `list` shows, or module:function. [default: total_cost]",
    ),
]

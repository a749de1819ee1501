"""`deap-cells list`: what ships with the package."""

import inspect
import json
import textwrap
from collections.abc import Iterator
from typing import Any

from deap_cells.cli.options import AsJson
from deap_cells.cli.streams import print_json
from deap_cells.model.wording import amount
from deap_cells.storage.standard_output import print_text

VERSION = 1

_WIDTH = 79
_HEADERS = ("Instance", "Parts", "Plans", "Machine types", "Cells", "Reference cost")


def command(as_json: AsJson = False) -> None:
    """List the bundled instances, the algorithms and the objectives."""
    from deap_cells.model.objectives import OBJECTIVES
    from deap_cells.search.registry import REGISTERED
    from deap_cells.solving.algorithms.builtin import ALGORITHMS
    from deap_cells.solving.fronts.algorithms import ALGORITHMS as OF_FRONTS

    document = {
        "version": VERSION,
        "instances": list(_instances()),
        "algorithms": _algorithms(ALGORITHMS | REGISTERED),
        "front_algorithms": _algorithms(OF_FRONTS),
        "objectives": [
            {"name": name, "description": inspect.getdoc(objective)} for name, objective in OBJECTIVES.items()
        ],
    }
    if as_json:
        print_json(document)
    else:
        print_text("\n".join(_lines(document)))


def _algorithms(builders: dict[str, Any]) -> list[dict[str, Any]]:
    from deap_cells.search.registry import find_algorithm

    found = (find_algorithm(name, None, builders) for name in builders)
    return [{"name": it.name, "description": it.description, "options": dict(it.options)} for it in found]


def _instances() -> Iterator[dict[str, Any]]:
    from deap_cells.io.bundled import bundled_paths, reference_costs
    from deap_cells.io.formats import read

    references = reference_costs()
    for name, path in bundled_paths().items():
        instance = read(path)
        yield {
            "name": name,
            "parts": len(instance.parts),
            "plans": sum(len(part.plans) for part in instance.parts),
            "machines": len(instance.machines),
            "cells": instance.cells,
            "reference_cost": references.get(name),
        }


def _lines(document: dict[str, Any]) -> Iterator[str]:
    from deap_cells.report.columns import aligned

    instances = (instance.values() for instance in document["instances"])
    rows = [(name, *("-" if it is None else amount(it) for it in figures)) for name, *figures in instances]
    yield from aligned([_HEADERS, *rows])
    yield "\nAlgorithms, with their options. Set one like this: 'paper(p_reg=0.2)'"
    yield from _described(document["algorithms"])
    yield "\nAlgorithms for fronts"
    yield from _described(document["front_algorithms"])
    yield "\nObjectives"
    yield from _described(document["objectives"])


def _described(entries: list[dict[str, Any]]) -> Iterator[str]:
    indent = " " * (max(len(entry["name"]) for entry in entries) + 4)
    for entry in entries:
        first = f"  {entry['name']}".ljust(len(indent))
        yield from textwrap.wrap(entry["description"], _WIDTH, initial_indent=first, subsequent_indent=indent)
        options = ", ".join(f"{name}={json.dumps(it)}" for name, it in entry.get("options", {}).items())
        yield from textwrap.wrap(options, _WIDTH, initial_indent=indent, subsequent_indent=indent)

"""The JSON sweep format: a result, with one for each cell count inside it."""

from typing import Any

import msgspec

from deap_cells.io.result_json import embedded_instance, result_document, result_from_document
from deap_cells.model.errors import InputError, located
from deap_cells.model.schema import build
from deap_cells.solving.sweeps.sweep import Sweep, pooled_shop
from deap_cells.storage import documents

VERSION = 1


class _SavedLimits(msgspec.Struct):
    cells: int
    max_parts_per_cell: int | tuple[int, ...] | None = None
    min_parts_per_cell: int = 0
    max_machines_per_cell: int | None = None


class _SavedCount(msgspec.Struct):
    limits: _SavedLimits


class _SavedSweep(msgspec.Struct):
    results: list[dict[str, Any]]
    pooled: dict[str, Any] | None = None
    interrupted: bool = False


def sweep_document(sweep: Sweep) -> dict[str, Any]:
    """The field that a sweep adds to its overall result's document, which any reader of results can open."""
    results = [
        {
            "limits": {name: getattr(result.instance, name) for name in _SavedLimits.__struct_fields__},
            **result_document(result, is_nested=True),
        }
        for result in sweep.results
    ]
    pooled = result_document(sweep.pooled, is_nested=True) if sweep.pooled else None
    own = {"version": VERSION, "interrupted": sweep.interrupted, "results": results, "pooled": pooled}
    return {"sweep": own}


def sweep_from_document(document: dict[str, Any]) -> Sweep:
    """From a result's document that has that field."""
    instance = embedded_instance(document)
    with located("sweep"):
        fields = build(document.get("sweep"), dict[str, Any])
        documents.pop_version(dict(fields), "sweep", VERSION)
        saved = build(fields, _SavedSweep)
        if not saved.results:
            raise InputError("holds no results")
        results = []
        for index, entry in enumerate(saved.results):
            with located(f"results[{index}]"):
                limits = msgspec.structs.asdict(build(entry, _SavedCount).limits)
                results.append(result_from_document(entry, instance.replace(**limits)))
        with located("pooled"):
            pooled = result_from_document(saved.pooled, pooled_shop(instance)) if saved.pooled else None
    return Sweep(results=tuple(results), pooled=pooled, interrupted=saved.interrupted)

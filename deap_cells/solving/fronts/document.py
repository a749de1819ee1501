"""The JSON front format: a list of results that share one instance."""

from collections.abc import Sequence
from typing import Any

import msgspec

from deap_cells.io.result_json import (
    embedded_instance,
    instance_fields,
    result_document,
    result_from_document,
)
from deap_cells.model.errors import InputError, located
from deap_cells.model.schema import build
from deap_cells.solving.fronts.front import Front
from deap_cells.storage import documents
from deap_cells.storage.files import StrPath, read_bytes

VERSION = 1


class _SavedPoint(msgspec.Struct):
    point: tuple[float, ...]


class _SavedFront(msgspec.Struct):
    objectives: tuple[str, ...]
    front: list[_SavedPoint]
    complete: bool
    stop_reason: str
    causes: tuple[str, ...] = ()


def front_document(front: Front, reference: Sequence[float] | None = None) -> dict[str, Any]:
    return {
        "version": VERSION,
        "objectives": front.objectives,
        "complete": front.complete,
        "stop_reason": front.stop_reason,
        "causes": front.causes,
        "hypervolume": front.hypervolume(reference),
        "reference_point": front.reference_point if reference is None else reference,
        "knee": front.knee,
        "front": [
            {"point": point, **result_document(result, is_nested=True)}
            for point, result in zip(front.points, front.results, strict=True)
        ],
        **instance_fields(front.instance),
    }


def read_front(path: StrPath) -> Front:
    """Open a front that `deap-cells pareto` saved as JSON."""
    with located(path):
        document = documents.parse(read_bytes(path))
        documents.pop_version(document, "front", VERSION)
        saved, instance = build(document, _SavedFront), embedded_instance(document)
        results = []
        for index, (entry, fields) in enumerate(zip(saved.front, document["front"], strict=True)):
            with located(f"front[{index}]"):
                if len(entry.point) != len(saved.objectives):
                    raise InputError("point: needs one value per objective")
                results.append(result_from_document(fields, instance))
    return Front(
        instance=instance,
        objectives=saved.objectives,
        points=tuple(entry.point for entry in saved.front),
        results=tuple(results),
        complete=saved.complete,
        stop_reason=saved.stop_reason,
        causes=saved.causes,
    )

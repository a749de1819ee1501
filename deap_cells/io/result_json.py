"""The JSON result format. A result holds its instance, so it opens on its own."""

from typing import Any

import msgspec

from deap_cells.io.instance_json import instance_document, instance_from_document
from deap_cells.model.design import Design, same_cost
from deap_cells.model.errors import InputError, located
from deap_cells.model.instance import Instance
from deap_cells.model.result import Improvement, Result, Status
from deap_cells.model.schema import build
from deap_cells.model.wording import amount
from deap_cells.storage import documents
from deap_cells.storage.files import StrPath, read_bytes, write_text

VERSION = 1


class _SavedAssignment(msgspec.Struct):
    part: str
    plan: str
    cell: int


class _SavedDesign(msgspec.Struct):
    assignments: list[_SavedAssignment]

    def of(self, instance: Instance) -> Design:
        return Design.from_assignments(instance, map(msgspec.structs.astuple, self.assignments))


class _SavedImprovement(msgspec.Struct):
    seconds: float
    generation: int
    evaluations: int
    cost: float


class _SavedRun(msgspec.Struct):
    """The fields that a result and its document share as they are."""

    status: Status
    lower_bound: float = 0.0
    algorithm: str = ""
    seed: int | None = None
    seconds: float = 0.0
    stop_reason: str = ""
    generations: int = 0
    evaluations: int = 0
    causes: tuple[str, ...] = ()
    settings: dict[str, Any] = {}
    counters: dict[str, int] = {}


class _SavedResult(_SavedRun):
    total_cost: float | None = None
    assignments: list[_SavedAssignment] = []
    alternatives: list[_SavedDesign] = []
    closest: _SavedDesign | None = None
    history: list[_SavedImprovement] = []


def design_document(design: Design) -> dict[str, Any]:
    """A design's costs, violations, assignments, and each cell's machines and loads."""
    return {
        "total_cost": design.total_cost,
        "processing_cost": design.processing_cost,
        "machine_cost": design.machine_cost,
        "feasible": design.feasible,
        "violations": design.violations,
        "assignments": [assignment._asdict() for assignment in design.assignments],
        "cells": [
            {
                "cell": cell.number,
                "parts": [assignment.part for assignment in cell.assignments],
                "machines": [use._asdict() for use in cell.machines],
            }
            for cell in design.cells
        ],
        "purchases": [{"machine": name, "copies": count} for name, count in design.purchases.items()],
    }


def result_document(result: Result, *, with_instance: bool = True) -> dict[str, Any]:
    """`with_instance=False` suits a list of results that names its instance once."""
    costs = ("total_cost", "processing_cost", "machine_cost")
    no_design: dict[str, Any] = {**dict.fromkeys(costs), "assignments": []}
    design = design_document(result.design) if result.design else no_design
    document = {
        "version": VERSION,
        "status": result.status,
        **{name: design[name] for name in costs},
        **{name: getattr(result, name) for name in _SavedRun.__struct_fields__},
        **design,
        "alternatives": [design_document(other) for other in result.alternatives],
        "closest": design_document(result.closest) if result.closest else None,
        "history": [step._asdict() for step in result.history],
    }
    return document | {"instance": instance_document(result.instance)} if with_instance else document


def write_result_json(result: Result, path: StrPath) -> None:
    write_text(path, documents.render(result_document(result)) + "\n")


def read_result(path: StrPath, instance: Instance | None = None) -> Result:
    """Open a saved result. `instance` is needed only if the file holds none."""
    with located(path):
        return result_from_document(documents.parse(read_bytes(path)), instance)


def result_from_document(document: dict[str, Any], instance: Instance | None = None) -> Result:
    documents.pop_version(dict(document), "result", VERSION)
    saved = build(document, _SavedResult)
    instance = instance or embedded_instance(document)
    design = _SavedDesign(saved.assignments).of(instance) if saved.assignments else None
    if design and saved.total_cost is not None and not same_cost(design.total_cost, saved.total_cost):
        raise InputError(
            f"total_cost is {amount(saved.total_cost)}, but the assignments cost "
            f"{amount(design.total_cost)}; price an edited design with `deap-cells evaluate`"
        )
    return Result(
        instance=instance,
        design=design,
        alternatives=tuple(other.of(instance) for other in saved.alternatives),
        closest=saved.closest.of(instance) if saved.closest else None,
        history=tuple(Improvement(*msgspec.structs.astuple(step)) for step in saved.history),
        **{name: getattr(saved, name) for name in _SavedRun.__struct_fields__},
    )


def embedded_instance(document: dict[str, Any]) -> Instance:
    """The instance that a result's document holds."""
    if not isinstance(document.get("instance"), dict):
        raise InputError("holds no instance; name the instance as well")
    with located("instance"):
        return instance_from_document(document["instance"])


def design_from_document(document: dict[str, Any], instance: Instance) -> Design:
    """The assignments of a result, or of any object that has them, whatever costs it states."""
    if "version" in document:
        documents.pop_version(dict(document), "result", VERSION)
    saved = build(document, _SavedDesign)
    if not saved.assignments:
        raise InputError("holds no design")
    return saved.of(instance)

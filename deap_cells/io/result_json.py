"""The JSON result format. A result holds its instance, so it opens on its own."""

import math
import warnings
from typing import Any

import msgspec

from deap_cells.io.instance_json import VERSION, instance_document, instance_from_document, version_for
from deap_cells.io.notes import AssumptionWarning
from deap_cells.model.background import Background
from deap_cells.model.design import Design
from deap_cells.model.errors import InputError, located
from deap_cells.model.headroom import headroom
from deap_cells.model.instance import Instance
from deap_cells.model.objectives import TOTAL_COST
from deap_cells.model.result import Improvement, Result, Status
from deap_cells.model.rounding import TOLERANCE
from deap_cells.model.schema import build
from deap_cells.model.traffic import hosts, todays_traffic, traffic
from deap_cells.model.wording import amount
from deap_cells.storage import documents
from deap_cells.storage.files import StrPath, read_bytes, write_text


class _SavedAssignment(msgspec.Struct):
    part: str
    plan: str
    cell: int | None = None


class _SavedSlot(msgspec.Struct):
    machine: str
    cell: int


class _SavedDesign(msgspec.Struct):
    assignments: list[_SavedAssignment]
    sent_out: list[_SavedSlot] = []

    def of(self, instance: Instance) -> Design:
        return Design.from_assignments(
            instance, *(map(msgspec.structs.astuple, rows) for rows in (self.assignments, self.sent_out))
        )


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
    objective: str = TOTAL_COST
    objective_value: float | None = None


class _SavedResult(_SavedRun):
    total_cost: float | None = None
    assignments: list[_SavedAssignment] = []
    sent_out: list[_SavedSlot] = []
    alternatives: list[_SavedDesign] = []
    closest: _SavedDesign | None = None
    history: list[_SavedImprovement] = []


def design_document(design: Design) -> dict[str, Any]:
    """A design's costs, violations, assignments, and each cell's machines and loads."""
    return {
        "total_cost": design.total_cost,
        **design.costs,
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
        "efficacy": design.efficacy,
        "gain": msgspec.to_builtins({"design": traffic(design), "today": todays_traffic(design)}),
        "headroom": room._asdict() if (room := design.feasible and headroom(design)) else None,
        **(_outside_work(design) if design.instance.has_outside_work else {}),
    }


def _outside_work(design: Design) -> dict[str, Any]:
    places = hosts(design)
    return {
        "moves": design.moves,
        "sent_out": [
            slot._asdict() | {"to": [place or None for place in places[slot]]} for slot in design.sent_out
        ],
        "shared_area": [{"machine": name, "copies": count} for name, count in design.shared_area.items()],
    }


def result_document(result: Result, *, with_instance: bool = True) -> dict[str, Any]:
    """`with_instance=False` suits a list of results that names its instance once."""
    costs = [
        "total_cost",
        "processing_cost",
        "machine_cost",
        *["move_cost"] * result.instance.has_outside_work,
    ]
    no_design: dict[str, Any] = {**dict.fromkeys(costs), "assignments": []}
    design = design_document(result.design) if result.design else no_design
    document = {
        "version": version_for(result.instance),
        "status": result.status,
        **{name: design[name] for name in costs},
        **{name: getattr(result, name) for name in _SavedRun.__struct_fields__},
        "lower_bound": None if result.has_own_objective else result.lower_bound,
        **design,
        "alternatives": [design_document(other) for other in result.alternatives],
        "closest": design_document(result.closest) if result.closest else None,
        "history": [step._asdict() for step in result.history],
    }
    return document | instance_fields(result.instance) if with_instance else document


def instance_fields(instance: Instance) -> dict[str, Any]:
    """The fields with which a document holds its instance. `embedded_instance` is the inverse."""
    return {
        "assumptions": [],
        **msgspec.to_builtins(instance.background),
        "instance": instance_document(instance),
    }


def write_result_json(result: Result, path: StrPath) -> None:
    write_text(path, documents.render(result_document(result)) + "\n")


def read_result(path: StrPath, instance: Instance | None = None) -> Result:
    """Open the result saved at `path`. `instance` is needed only if the file holds none."""
    with located(path):
        return result_from_document(documents.parse(read_bytes(path)), instance)


def result_from_document(document: dict[str, Any], instance: Instance | None = None) -> Result:
    documents.pop_version(dict(document), "result", VERSION)
    saved = build(document, _SavedResult)
    instance = instance or embedded_instance(document)
    design = _SavedDesign(saved.assignments, saved.sent_out).of(instance) if saved.assignments else None
    fields = {
        **{name: getattr(saved, name) for name in _SavedRun.__struct_fields__},
        "alternatives": tuple(other.of(instance) for other in saved.alternatives),
        "closest": saved.closest.of(instance) if saved.closest else None,
        "history": tuple(Improvement(*msgspec.structs.astuple(step)) for step in saved.history),
    }
    if saved.objective != TOTAL_COST:
        fields["lower_bound"] = -math.inf
    stated = saved.total_cost
    if (
        design
        and stated is not None
        and not math.isclose(design.total_cost, stated, rel_tol=TOLERANCE, abs_tol=1e-12)
    ):
        fields |= _repriced(design, stated, fields["alternatives"])
    return Result(instance=instance, design=design, **fields)


def _repriced(design: Design, stated: float, alternatives: tuple[Design, ...]) -> dict[str, Any]:
    """The changes that open a result whose batches were rounded with no tolerance. Refuses any other."""
    parts, cost = design.instance.parts, design.total_cost
    if cost > stated or all(
        not it.batch_size or it.batches == math.ceil(it.volume / it.batch_size) for it in parts
    ):
        raise InputError(
            f"total_cost is {amount(stated)}, but the assignments cost {amount(cost)}; "
            "price an edited design with `deap-cells evaluate`"
        )
    told = f"the result counted a batch too many, so its design costs {amount(cost)}, not {amount(stated)}"
    warnings.warn(f"{told}, and its bound is dropped", AssumptionWarning, stacklevel=1)
    ties = tuple(other for other in alternatives if math.isclose(other.total_cost, cost, rel_tol=TOLERANCE))
    return {"status": "feasible", "lower_bound": 0.0, "alternatives": ties}


def embedded_instance(document: dict[str, Any]) -> Instance:
    """The instance that a result's document holds."""
    if not isinstance(document.get("instance"), dict):
        raise InputError("holds no instance; name the instance as well")
    with located("instance"):
        instance = instance_from_document(document["instance"])
    return instance.with_background(build(document, Background))


def design_from_document(document: dict[str, Any], instance: Instance) -> Design:
    """The assignments of a result, or of any object that has them, whatever costs it states."""
    if "version" in document:
        documents.pop_version(dict(document), "result", VERSION)
    saved = build(document, _SavedDesign)
    if not saved.assignments:
        raise InputError("holds no design")
    return saved.of(instance)

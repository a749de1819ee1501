"""Open a design."""

from typing import Any

from deap_cells.io.notes import Notes
from deap_cells.io.options import ReadOptions, Source
from deap_cells.io.result_json import design_from_document
from deap_cells.model.design import Design
from deap_cells.model.instance import Instance
from deap_cells.storage import documents
from deap_cells.storage.files import read_bytes


def read_placements(source: Source, options: ReadOptions, notes: Notes) -> dict[str, Any]:
    return documents.parse(read_bytes(source))


def design_of(document: dict[str, Any], instance: Instance, notes: Notes) -> Design:
    return design_from_document(document, instance)

"""Open an instance or a design, whatever its format."""

from pathlib import Path

from deap_cells.io.bundled import bundled_paths
from deap_cells.io.instance_json import instance_from_document
from deap_cells.io.result_json import design_from_document
from deap_cells.model.design import Design
from deap_cells.model.errors import located
from deap_cells.model.instance import Instance
from deap_cells.storage import documents
from deap_cells.storage.files import StrPath, read_bytes


def read(source: StrPath) -> Instance:
    """Read an instance from a file, or by a bundled instance's name."""
    path = Path(source) if Path(source).is_file() else bundled_paths().get(str(source), Path(source))
    with located(source):
        return instance_from_document(documents.parse(read_bytes(path)), path.stem)


def read_design(source: StrPath, instance: Instance) -> Design:
    """Read a design of `instance`."""
    with located(source):
        return design_from_document(documents.parse(read_bytes(source)), instance)

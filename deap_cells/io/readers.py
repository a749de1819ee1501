"""Find out what kind of file holds a shop, and hand it to its reader."""

import os
from dataclasses import replace
from pathlib import Path

from deap_cells.io.bundled import bundled_paths
from deap_cells.io.decoding import decode_lines
from deap_cells.io.hmetis import read_hmetis
from deap_cells.io.instance_json import instance_from_document
from deap_cells.io.matrix_list import is_matrix_list, read_matrix_list
from deap_cells.io.notes import Notes
from deap_cells.io.options import ReadOptions, Source, source_name
from deap_cells.io.result_json import embedded_instance
from deap_cells.io.shop import Shop
from deap_cells.io.table.reader import read_clean
from deap_cells.model.errors import InputError, located, suggestion
from deap_cells.storage import documents
from deap_cells.storage.files import read_bytes


def read_shop(source: Source, options: ReadOptions, notes: Notes) -> Shop:
    """The shop as `source` states it. Errors name the file."""
    with located(source_name(source)):
        path = _path_of(str(source))
        content = read_bytes(path)
        if is_json(path, content):
            document = documents.parse(content)
            is_result = "assignments" in document and "parts" not in document
            shop = Shop.of(
                embedded_instance(document) if is_result else instance_from_document(document, path.stem)
            )
        else:
            lines = decode_lines(content, options.encoding, notes)
            if path.suffix == ".hgr":
                shop = read_hmetis(lines, notes)
            elif is_matrix_list(lines):
                shop = read_matrix_list(lines, notes)
            else:
                shop = read_clean(lines, options)
    shop = replace(shop, settings={"name": path.stem, **shop.settings})
    return shop if options.machine_cost is None else shop.priced_at(options.machine_cost)


def is_json(path: Path, content: bytes) -> bool:
    return (
        path.suffix.lower() == ".json" or content[:200].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")[:1] == b"{"
    )


def _path_of(name: str) -> Path:
    if os.path.exists(name) and not os.path.isdir(name):
        return Path(name)
    bundled = bundled_paths()
    if name not in bundled and not os.path.isdir(name):
        raise InputError(f"there is no such file or bundled instance{suggestion(name, bundled)}")
    return bundled.get(name, Path(name))

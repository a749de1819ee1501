"""Find out what kind of file holds a shop, and hand it to its reader."""

import gc
import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import msgspec
import numpy as np

from deap_cells.io.bundled import bundled_paths
from deap_cells.io.decoding import decode_lines
from deap_cells.io.hmetis import read_hmetis
from deap_cells.io.instance_json import instance_from_document
from deap_cells.io.job_shop import is_job_shop, read_classic_job_shop, read_job_shop
from deap_cells.io.matrix_array import read_array
from deap_cells.io.matrix_list import is_matrix_list, read_matrix_list
from deap_cells.io.notes import Notes
from deap_cells.io.options import HeldFile, ReadOptions, Source, is_path, source_name
from deap_cells.io.overrides import overridden
from deap_cells.io.result_json import embedded_instance
from deap_cells.io.shop import StatedShop
from deap_cells.io.table.checking.advice import UnsettledError
from deap_cells.io.table.opening.sources import grids_of, grids_of_content, grids_of_text
from deap_cells.io.table.opening.workbooks import is_workbook
from deap_cells.io.table.reader import read_tables
from deap_cells.model.errors import InputError, located
from deap_cells.model.wording import suggestion
from deap_cells.storage import documents
from deap_cells.storage.files import read_bytes


def read_shop(source: Source, options: ReadOptions, notes: Notes) -> StatedShop:
    """The shop as `source` states it. Errors name the file."""
    with located(source_name(source)), _without_collection():
        try:
            return _read(source, options, notes)
        except UnsettledError as error:
            files = filter(is_path, (source, options.machines, options.demand, *options.joins))
            if not all(map(os.path.isfile, files)):  # A pipe cannot be read again.
                raise
            raise error.followed_by(lambda trial: _read(source, trial, Notes())) from None


def _read(source: Source, options: ReadOptions, notes: Notes) -> StatedShop:
    if is_path(source) or isinstance(source, HeldFile):
        path = Path(source.name) if isinstance(source, HeldFile) else path_of(os.fspath(source))
        shop = read_file(
            path, source.content if isinstance(source, HeldFile) else read_bytes(path), options, notes
        )
        shop = replace(shop, settings={"name": _name_of(path), **shop.settings})
    elif isinstance(source, np.ndarray):
        _refuse_lists(options)
        shop = read_array(source, options, notes)
    else:
        shop = read_tables(grids_of(source, options, notes), options, notes)
    if options.time_unit and not shop.background.time_unit:
        shop = replace(shop, background=msgspec.structs.replace(shop.background, time_unit=options.time_unit))
    return overridden(shop, options, notes)


def read_file(path: Path, content: bytes, options: ReadOptions, notes: Notes) -> StatedShop:
    if is_workbook(content):
        return read_tables(grids_of_content(content, options, notes), options, notes, path)
    if is_json(path, content):
        _refuse_lists(options)
        document = documents.parse(content)
        if "stations" in document:
            raise InputError("holds a floor or a layout, and no shop; it is for `deap-cells layout`")
        if "assignments" in document and "parts" not in document:
            return StatedShop.of(embedded_instance(document))
        shop = StatedShop.of(instance_from_document(document, _name_of(path)))
        return replace(shop, counted=frozenset(it["id"] for it in document["machines"] if "owned" in it))
    lines = decode_lines(content, options.encoding, notes)
    if path.suffix.lower() not in (".fjs", ".hgr") and (
        classic := read_classic_job_shop(lines, options, notes)
    ):
        _refuse_lists(options)
        return classic
    if path.suffix.lower() == ".fjs" or (path.suffix.lower() != ".hgr" and is_job_shop(lines)):
        _refuse_lists(options)
        return read_job_shop(lines, options, notes)
    if path.suffix.lower() == ".hgr" or is_matrix_list(lines):
        _refuse_lists(options)
        return (read_hmetis if path.suffix.lower() == ".hgr" else read_matrix_list)(lines, notes)
    return read_tables(grids_of_text(lines, options), options, notes, path)


def is_json(path: Path, content: bytes) -> bool:
    start = content[:200].lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n")
    return path.suffix.lower() == ".json" or start.startswith(b"{")


def is_floor_file(path: str) -> bool:
    """Whether it holds a floor or a layout, and no shop."""
    return holds(path, "stations") and not holds(path, "parts")


def holds(path: str, field: str) -> bool:
    """Whether a file is JSON with such a field anywhere. A pipe, which can be read only once, is not."""
    with suppress(InputError, UnicodeError):
        if os.path.isfile(path) and is_json(Path(path), content := read_bytes(path)):
            return bool(re.search(rf'(?<!\\)"{field}"\s*:', content.decode(json.detect_encoding(content))))
    return False


@contextmanager
def _without_collection() -> Iterator[None]:
    """Reading makes many objects and no cycles, and the collector would go through them again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _refuse_lists(options: ReadOptions) -> None:
    if options.machines is not None or options.demand is not None or options.joins:
        raise InputError("--machines, --demand and --join go with a table; `convert` this file to .csv first")


def _name_of(path: Path) -> str:
    """A file's name need not be valid Unicode, but a shop's must."""
    return path.stem.encode(errors="replace").decode()


def path_of(name: str) -> Path:
    if os.path.exists(name) and not os.path.isdir(name):
        return Path(name)
    bundled = bundled_paths()
    if name not in bundled and not os.path.isdir(name):
        raise InputError(f"there is no such file or bundled instance{suggestion(name, bundled)}")
    return bundled.get(name, Path(name))

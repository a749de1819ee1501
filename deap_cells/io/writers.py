"""Save a shop in the format of a path's extension, and prove by reading it back that nothing is lost."""

import tempfile
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import msgspec

from deap_cells.io.hmetis import write_hmetis
from deap_cells.io.instance_json import write_instance_json
from deap_cells.io.matrix_list import write_matrix_list
from deap_cells.io.notes import Notes
from deap_cells.io.options import ReadOptions
from deap_cells.io.readers import read_file
from deap_cells.io.shop import StatedShop
from deap_cells.io.table.writing.export import write_flat_table, write_shop_workbook
from deap_cells.model.errors import InputError, located
from deap_cells.model.records import LISTS
from deap_cells.model.wording import quoted
from deap_cells.storage.files import StrPath, check_extension, read_bytes, write_bytes

WRITERS: dict[str, Callable[[StatedShop, StrPath], None]] = {
    ".json": lambda shop, path: write_instance_json(shop.loosest_instance(), path),
    ".xlsx": write_shop_workbook,
    ".csv": write_flat_table,
    ".tsv": partial(write_flat_table, delimiter="\t"),
    ".txt": write_matrix_list,
    ".hgr": write_hmetis,
}


def write_shop(shop: StatedShop, path: StrPath) -> None:
    suffix = check_extension(path, WRITERS)
    if suffix != ".json" and "footprints" in shop.settings:
        warnings.warn(
            f"a {suffix} file leaves out the machines' sizes and places; .json holds them", stacklevel=1
        )
        shop = replace(
            shop, settings={name: it for name, it in shop.settings.items() if name != "footprints"}
        )
    with tempfile.TemporaryDirectory() as folder, located(path):
        draft = Path(folder, f"draft{suffix}")
        try:
            WRITERS[suffix](shop, draft)
            copy = read_file(draft, read_bytes(draft), ReadOptions(), Notes())
        except (InputError, UnicodeError) as error:
            raise InputError(f"a {suffix} file cannot hold this shop: {error}") from None
        loss = next(_losses(shop.loosest_instance(), copy.loosest_instance(), ""), None)
        if loss:
            raise InputError(f"a {suffix} file cannot hold {loss}; .json holds everything")
        content = draft.read_bytes()
    write_bytes(path, content)


def _losses(original: msgspec.Struct, copy: msgspec.Struct, owner: str) -> Iterator[str]:
    """Each field of a record that its copy lacks, in words."""
    for field in original.__struct_fields__:
        own: Any = getattr(original, field)
        other: Any = getattr(copy, field)
        if own == other or (field in LISTS and {*map(frozenset, own)} == {*map(frozenset, other)}):
            continue
        if field not in ("machines", "parts", "plans", "operations"):
            yield f"the {field} {quoted(own)}{owner}"
            continue
        for position, (item, twin) in enumerate(zip(own, other, strict=False), 1):
            yield from _losses(item, twin, f" of {field[:-1]} {quoted(getattr(item, 'id', position))}{owner}")
        yield f"the {len(own)} {field}{owner}"

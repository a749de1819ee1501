"""Save a shop in the format of a path's extension."""

from deap_cells.io.instance_json import write_instance_json
from deap_cells.io.notes import Notes
from deap_cells.io.shop import Shop
from deap_cells.storage.files import StrPath


def write_shop(shop: Shop, path: StrPath) -> None:
    write_instance_json(shop.instance(Notes()), path)

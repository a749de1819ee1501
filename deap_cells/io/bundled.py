"""The instances that ship with the package, their reference costs and their best designs."""

import csv
import importlib.util
import re
from functools import cache
from pathlib import Path


@cache
def _folder() -> Path:
    spec = importlib.util.find_spec("deap_cells.instances")
    # A checkout that is not installed keeps them beside the package.
    return Path(spec.origin).parent if spec and spec.origin else Path(__file__).parents[2] / "instances"


def bundled_paths() -> dict[str, Path]:
    """Each bundled instance's file by name, with `family-30` before `family-120`."""
    paths = sorted(
        _folder().glob("*.json"), key=lambda path: re.sub(r"\d+", lambda n: n[0].zfill(9), path.stem)
    )
    return {path.stem: path for path in paths}


def example_paths() -> tuple[Path, Path]:
    """A routing, and its machine list."""
    return _folder() / "examples" / "routing.csv", _folder() / "examples" / "assets.csv"


def best_design_path(name: str) -> Path:
    """It exists where a design beats the reference cost."""
    return _folder() / "best" / f"{name}.json"


def reference_costs() -> dict[str, float]:
    """The reference cost of each bundled instance that has one."""
    with open(_folder() / "references.csv", encoding="utf-8", newline="") as file:
        return {row["instance"]: float(row["reference_cost"]) for row in csv.DictReader(file)}

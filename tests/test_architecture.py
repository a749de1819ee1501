"""The rules of docs/architecture.md."""

import ast
import configparser
import graphlib
import re
import sys
from collections import Counter
from importlib import metadata
from pathlib import Path

ROOT = Path(__file__).parents[1]
TREES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): ast.parse(path.read_text(encoding="utf-8"))
    for path in (ROOT / "deap_cells").rglob("*.py")
}
SETUP = configparser.ConfigParser()
SETUP.read(ROOT / "setup.cfg")


def imports(module):
    for node in ast.walk(TREES[module]):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_no_module_imports_in_a_circle():
    graph = {module: set(imports(module)) & TREES.keys() - {module} for module in TREES}
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(TREES)


def test_each_package_imports_only_those_above_it():
    table = (ROOT / "docs" / "architecture.md").read_text().split("Each imports only")[0]
    order = [*re.findall(r"^\| `(\w+)(?:\.py)?` \|", table, re.MULTILINE), "__init__", "__main__"]
    for module in TREES:
        used = {order.index(name.split(".")[1]) for name in set(imports(module)) & TREES.keys()}
        assert max(used, default=0) <= order.index(module.split(".")[1]), module


def test_a_class_name_has_one_meaning():
    classes = (node for tree in TREES.values() for node in tree.body if isinstance(node, ast.ClassDef))
    assert [name for name, count in Counter(node.name for node in classes).items() if count > 1] == []


def test_every_library_and_package_is_declared():
    required = SETUP["options"]["install_requires"] + SETUP["options.extras_require"]["serve"]
    declared = set(re.findall(r"^[\w-]+", required, re.MULTILINE))
    libraries = {name.split(".")[0] for module in TREES for name in imports(module)}
    owners = metadata.packages_distributions()
    for library in libraries - sys.stdlib_module_names - {"deap_cells"}:
        assert owners[library][0].lower().replace("_", "-") in declared
    assert {module.rpartition(".")[0] for module in TREES} <= set(SETUP["options"]["packages"].split())


def test_private_parts_of_numba_stay_in_one_file():
    users = {
        module for module in TREES if any(re.match(r"numba\.|llvmlite\.", name) for name in imports(module))
    }
    assert users == {"deap_cells.kernels.numba_internals"}

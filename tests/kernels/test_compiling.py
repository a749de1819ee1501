import dis
import inspect
import os
import pkgutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
from numba.extending import is_jitted

from deap_cells import grouping, kernels
from deap_cells.kernels import cache

# Needs just one small kernel.
PROBE = """
import numpy
from deap_cells.kernels import distance
print(distance.distance(numpy.array([1, 2], "i4"), numpy.array([1, 1], "i4"), 2))
"""


def probe(folder, script=PROBE, printed="1\n"):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder)}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, printed), done.stderr
    return done.stderr


@pytest.mark.parametrize("damage", [lambda code: b"", lambda code: code[:-500] + bytes(500)])
def test_code_is_compiled_once_and_again_only_if_its_file_is_damaged(tmp_path, damage):
    assert "Compiling" in probe(tmp_path)
    (file,) = tmp_path.rglob("*.nbc")
    file.write_bytes(damage(file.read_bytes()))
    assert "Compiling" in probe(tmp_path)
    assert probe(tmp_path) == ""


def test_what_a_child_compiles_is_loaded_and_what_it_fails_at_is_done_here(tmp_path):
    script = """
import os, time, numpy
from deap_cells.kernels import distance
from deap_cells.kernels.side_by_side import STORE, CompileUnit, compile_units
def wait():
    while not STORE.has("distance"):
        time.sleep(0.05)
def measure():
    distance.distance(numpy.array([1, 2], "i4"), numpy.array([1, 1], "i4"), 2)
def die_in_a_child(parent=os.getpid()):
    if os.getpid() != parent:
        os._exit(1)
units = {"wait": wait, "distance": measure, "last": die_in_a_child}
compile_units([CompileUnit(*it) for it in units.items()], 2)
print(sum(distance._parts_kept.stats.cache_hits.values()))
"""
    assert "of 3: distance" in probe(tmp_path, script)


def test_ctrl_c_ends_a_child_that_is_compiling(tmp_path):
    script = """
import os, time
from deap_cells.kernels.side_by_side import STORE, CompileUnit, compile_units
def interrupt():
    while not STORE.has("child"):
        time.sleep(0.05)
    raise KeyboardInterrupt
def linger():
    STORE.save("child", str(os.getpid()).encode())
    time.sleep(3600)
try:
    compile_units([CompileUnit("interrupt", interrupt), CompileUnit("linger", linger)], 2)
except KeyboardInterrupt:
    print(int(not os.path.exists(f"/proc/{int(STORE.load('child'))}")))
"""
    assert "Traceback" not in probe(tmp_path, script)


def test_the_cache_moves_on_from_a_folder_that_cannot_be_written(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file" / "below"))
    monkeypatch.setattr(cache.platformdirs, "user_cache_dir", lambda _: str(tmp_path / "cache"))
    cache.CodeStore().save("key", b"code")
    assert len(list((tmp_path / "cache").rglob("*.nbc"))) == 1
    assert cache.CodeStore().load("key") == b"code"


def test_a_cache_that_cannot_be_written_is_done_without(tmp_path):
    (tmp_path / "file").touch()
    store = cache.CodeStore()
    store.folders = [tmp_path / "file" / "below"]
    store.save("key", b"code")
    assert store.load("key") is None


def test_the_digest_covers_all_that_is_compiled_in():
    covered = "\n".join(path.read_text() for path in cache.SOURCES)
    found = (pkgutil.walk_packages(it.__path__, f"{it.__name__}.") for it in (kernels, grouping))
    modules = [import_module(it.name) for package in found for it in package]
    functions = {it.py_func for module in modules for it in vars(module).values() if is_jitted(it)}
    constants = {
        step.argval
        for function in functions
        for step in dis.get_instructions(function)
        if step.opname == "LOAD_GLOBAL"
        and isinstance(function.__globals__.get(step.argval), int | float | tuple)
    }
    assigned = {name.strip() for line in covered.splitlines() for name in line.split(" = ")[0].split(",")}
    assert "TOLERANCE" in constants
    assert constants <= assigned
    assert {Path(inspect.getfile(function)) for function in functions} <= set(cache.SOURCES)


# The signal comes inside one of LLVM's callbacks, which swallow exceptions.
SIGNALLED = """
import signal, sys
from llvmlite.binding.executionengine import ExecutionEngine
from deap_cells.kernels import distance

find = ExecutionEngine._find_module_ptr


def signalled(engine, pointer):
    is_ours = find(engine, pointer).name not in ("global_codegen_module", "nrt_module", "nrt")
    if is_ours and sys._getframe(1).f_code.co_name == "_raw_object_cache_notify":
        signal.raise_signal(signal.SIGINT)
    return find(engine, pointer)


ExecutionEngine._find_module_ptr = signalled
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    exec(compile({probe!r}, "probe", "exec"))
except KeyboardInterrupt:
    print("interrupted", signal.getsignal(signal.SIGINT) is signal.default_int_handler)
"""


def test_a_signal_during_compilation_is_not_lost(tmp_path):
    assert "Traceback" not in probe(tmp_path, SIGNALLED.format(probe=PROBE), "interrupted True\n")

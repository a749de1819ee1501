import os
import subprocess
import sys

from deap_cells.kernels import compiling


def test_the_cache_moves_on_from_a_folder_that_cannot_be_written(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file" / "below"))
    monkeypatch.setattr(compiling.platformdirs, "user_cache_dir", lambda _: str(tmp_path / "cache"))
    assert compiling.cache_folder.__wrapped__().parent == tmp_path / "cache"


def test_only_the_first_solve_compiles_and_says_so(tmp_path):
    def solve():
        command = [sys.executable, "-m", "deap_cells", "solve", "moon-yi-7"]
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
        said = subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stderr
        return said, {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.nbc")}

    (first, compiled), (second, compiled_later) = solve(), solve()
    assert "Compiling" in first
    assert second == ""
    assert compiled
    assert compiled_later == compiled

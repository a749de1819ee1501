"""Speed, start-up, scale, parallel gain and promptness. Rewrites their table. Takes 4 minutes."""

import json
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import mean, median
from unittest.mock import patch

from doc_tables import DOCS, ROOT, markdown_table, replace_block
from plain_ga import PlainShop, plain_ga

import deap_cells
from deap_cells.kernels.annealing.annealer import Annealer

sys.path.append(str(ROOT))
from tests.scoop_on_loopback import SCOOP_RUN, run_scoop

Rows = Iterator[tuple[str, str]]
COMMAND = [sys.executable, "-m", "deap_cells"]
GENERATIONS, SECONDS, ROUNDS = 20, 3, 9

MEMORY_PROBE = """
import json, sys, deap_cells
deap_cells.solve(deap_cells.read("moon-yi-7"))
from contestants import peak_mb as peak
imports = peak()
result = deap_cells.solve(deap_cells.read(sys.argv[1]), "memetic", time_limit=10, seed=1, workers=2)
print(json.dumps([result.history[0].seconds, peak(), peak() - imports]))
"""


def seconds_of(function, *arguments, **keywords) -> float:
    began = time.perf_counter()
    function(*arguments, **keywords)
    return time.perf_counter() - began


def against_plain_python() -> Rows:
    shop = deap_cells.read("mixed-250")
    toolbox, plain = deap_cells.make_toolbox(shop), PlainShop(shop)
    strings = toolbox.population(n=20)
    if any(toolbox.evaluate(genes) != (plain.cost(genes),) for genes in strings):
        raise SystemExit("the two evaluations disagree")
    ours, theirs = (
        min(timeit.repeat(lambda f=f: list(map(f, strings)), number=20, repeat=9)) / 400 * 1e6
        for f in (toolbox.evaluate, plain.cost)
    )
    yield "`evaluate` on `mixed-250`", f"{ours:.1f} µs; plain Python {theirs:.0f} µs ({theirs / ours:.1f}x)"
    shop = deap_cells.read("moon-yi-15")
    random.seed(1)
    pairs = [
        (
            seconds_of(deap_cells.solve, shop, "paper", generations=200, seed=seed),
            seconds_of(plain_ga, PlainShop(shop)),
        )
        for seed in range(11)
    ]
    ours, theirs = map(median, zip(*pairs, strict=True))
    yield (
        "`paper`, 200 generations of 100",
        f"{ours:.2f} s; plain Python {theirs:.2f} s ({theirs / ours:.1f}x)",
    )


def start_up(folder: Path) -> Rows:
    def timed(*arguments: str) -> float:
        environment = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
        return seconds_of(
            subprocess.run, [*COMMAND, *arguments], env=environment, capture_output=True, check=True
        )

    yield "`--help`", f"{timed('--help'):.2f} s"
    yield "First `solve moon-yi-15`, with compilation", f"{timed('solve', 'moon-yi-15'):.1f} s"
    yield "A later one, from start to exit", f"{median(timed('solve', 'moon-yi-15') for _ in range(3)):.2f} s"
    optima = {"moon-yi-7": 8120, "moon-yi-10": 10720, "moon-yi-15": 13140}
    runs = [
        (deap_cells.solve(deap_cells.read(name), "memetic", seed=seed), optima[name])
        for name in optima
        for seed in range(20)
    ]
    hits, slowest = sum(run.total_cost == cost for run, cost in runs), max(run.seconds for run, _ in runs)
    yield (
        "`memetic` on the paper's three instances",
        f"optimal in {hits} of 60 runs, the slowest {slowest:.2f} s",
    )


def scale(folder: Path) -> Rows:
    for parts in (1000, 10_000):
        path = folder / f"{parts}.json"
        deap_cells.write(shop := deap_cells.generate(parts, cells=parts // 50), path)
        probe = subprocess.run(
            [sys.executable, "-c", MEMORY_PROBE, path],
            cwd=Path(__file__).parent,
            stdout=subprocess.PIPE,
            check=True,
        )
        feasible, peak, own = json.loads(probe.stdout)
        figures = f"feasible at {feasible:.2f} s; peak {peak:.0f} MB, {own:.0f} beyond the imports"
        yield f"{parts:,} generated parts in {parts // 50} cells", figures
    for algorithm in ("memetic", "paper"):
        late = max(
            seconds_of(deap_cells.solve, shop.replace(), algorithm, time_limit=limit) - limit
            for limit in (0.5, 3)
        )
        yield f"`{algorithm}` past its time limit, at 10,000 parts", f"{late:.2f} s"
    checkpoint = folder / "run.json"
    with subprocess.Popen(
        [*COMMAND, "solve", path, "--checkpoint", checkpoint], stdout=subprocess.DEVNULL
    ) as process:
        while not checkpoint.exists():
            time.sleep(0.1)
        time.sleep(3)
        process.send_signal(signal.SIGTERM)
        yield "From SIGTERM to exit, at 10,000 parts", f"{seconds_of(process.wait):.2f} s"


def on_threads(workers: int) -> float:
    shop = deap_cells.read("mixed-250")
    return deap_cells.solve(shop, generations=GENERATIONS, seed=1, workers=workers).seconds


def sweeps_in_time(workers: int) -> int:
    """Those that the annealers of a run make before its time limit."""
    counts, slices = [], Annealer._slices

    def counted(annealer: Annealer, sweeps: int) -> Iterator[slice]:
        for some in slices(annealer, sweeps):
            yield some
            counts.append(len(range(sweeps)[some]))

    with patch.object(Annealer, "_slices", counted):
        deap_cells.solve(deap_cells.read("mixed-250"), "memetic", time_limit=SECONDS, seed=1, workers=workers)
    return sum(counts)


def parallel_gain(folder: Path) -> Rows:
    def on_scoop(workers: int) -> float:
        arguments = ["--generations", GENERATIONS, "--seed", 1, "--output", "scoop.json"]
        run_scoop(folder, SCOOP_RUN, "solve", "mixed-250", *arguments, workers=workers)
        return deap_cells.read_result(folder / "scoop.json").seconds

    with ProcessPoolExecutor(2) as pool:
        list(pool.map(on_threads, (1, 1)))  # Each loads its kernels.
        rounds = [
            (on_threads(1), mean(pool.map(on_threads, (1, 1))) / 2, on_threads(2), on_scoop(2))
            for _ in range(ROUNDS)
        ]
        shares = [sweeps_in_time(2) / sum(pool.map(sweeps_in_time, (1, 1))) for _ in range(ROUNDS)]
    spread = f"{median(shares):.0%} ({min(shares):.0%} to {max(shares):.0%})"
    yield "Under a time limit, two threads' sweeps against two independent processes'", spread
    alone, independent, *shared = map(median, zip(*rounds, strict=True))
    yield "For a number of generations, two independent processes against one", f"{alone / independent:.2f}x"
    for name, seconds in zip(("threads", "SCOOP workers"), shared, strict=True):
        yield f"Two {name} against one", f"{alone / seconds:.2f}x, or {independent / seconds:.0%} of that"


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as name:
        for part in (
            against_plain_python(),
            *(each(Path(name)) for each in (start_up, scale, parallel_gain)),
        ):
            for row in part:
                print(*row, sep=": ", flush=True)
                rows.append(row)
    replace_block(DOCS / "benchmarks.md", "speed", markdown_table(["Measure", "Result"], rows))


if __name__ == "__main__":
    main()

"""`deap-cells` under SCOOP: python -m scoop -n 2 scripts/scoop_run.py solve INSTANCE ...

SCOOP's ports are open to the network and have no authentication: see docs/parallel.md.
Its launcher always exits 0, so judge a run by its --output file.
"""

import sys

import deap_cells.toolbox  # noqa: F401
from deap_cells.cli.app import run
from deap_cells.kernels.warmup import smallest_instance, warm_up

# Every worker runs this on start, and so is ready when its first task comes.
warm_up(smallest_instance(with_moves=False))

if __name__ == "__main__":
    if status := run():
        print(f"deap-cells ended with status {status}", file=sys.stderr)

"""A way to tell long operators to give up, set after they were registered."""

from deap_cells.kernels.annealing.annealer import ShouldStop, never


class StopRelay:
    """Answers as `source` does."""

    def __init__(self) -> None:
        self.source: ShouldStop = never

    def __call__(self) -> bool:
        return self.source()

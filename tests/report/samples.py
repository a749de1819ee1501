"""Results to report on: the paper's, awkward ones, and ones with no design."""

from deap_cells import Design, Instance, Machine, Operation, Part, Plan, Result
from deap_cells.solving.sweeps.sweep import sweep_cells
from tests.shops import all_designs, published_design

SCRIPT = "<script>window.ran=1</script>"
AWKWARD_NAMES = [
    "=1+1",
    SCRIPT,
    '"><img src=x onerror="window.ran=1">',
    "[red]x[/red]",
    "$x$",
    "$\\frac$",
    "{{ 7*7 }}",
    ":smile:",
    "\x1b[31mesc\x07",
    "선반",
    "Fräse é",
    "007",
    "W" * 500,
]


def routed(name, volume, *routes):
    """A part with a plan for each route, which maps machines to times."""
    plans = [
        Plan(str(number), [Operation(machine, time) for machine, time in route.items()])
        for number, route in enumerate(routes, 1)
    ]
    return Part(name, volume, plans)


def paper_result():
    """Table 3: 11,680 for processing and 2,100 for 21 machines."""
    return Result.of_design(published_design("table 3"), 12440, "paper", seed=4321, stop_reason="time limit")


def result_with_alternative():
    other = published_design("table 6, second")
    return Result.of_design(published_design("table 6, first"), 8120, "exact", alternatives=(other,))


def awkward_result():
    """Every part, plan and machine has an awkward name, and the machines are duplicated."""
    pairs = zip(AWKWARD_NAMES, AWKWARD_NAMES[1:] + AWKWARD_NAMES[:1], strict=True)
    instance = Instance(
        name=f"$x$ </title>{SCRIPT}",
        cells=2,
        machines=[Machine(name, 1_250_000_000, capacity=100) for name in AWKWARD_NAMES],
        parts=[Part(a, 10, [Plan(a, [Operation(a, 1), Operation(b, 2)])]) for a, b in pairs],
    )
    return Result.of_design(Design(instance, [1 + n % 2 for n in range(len(AWKWARD_NAMES))]), 0, SCRIPT)


def awkward_result_with_moves():
    """The second cell sends out all of its work."""
    design = awkward_result().design
    sent_out = [(use.machine, 2) for use in design.cells[1].machines]
    moved = Design.from_assignments(design.instance.replace(move_cost=2), design.assignments, sent_out)
    return Result.of_design(moved, 0, SCRIPT)


def overloaded_result():
    """All 15 parts in a cell that may hold 5."""
    return Result.of_design(Design(published_design("table 3").instance, [1] * 15), 12440, "paper")


def impossible_result(cause="Part 17 needs 2,600 min on Lathe"):
    instance = published_design("table 3").instance
    return Result(
        instance=instance, status="infeasible", design=None, lower_bound=0, algorithm="paper", causes=(cause,)
    )


def large_result(parts, cells):
    instance = Instance(
        cells=cells,
        machines=[Machine(f"M{number}", 100, capacity=1e6) for number in range(120)],
        parts=[routed(f"P{n}", 5, {f"M{n * 7 % 120}": 1, f"M{n * n % 119}": 2}) for n in range(parts)],
    )
    return Result.of_design(Design(instance, [1 + n % cells for n in range(parts)]), 0, "paper")


def by_enumeration(instance):
    feasible = [design for design in all_designs(instance) if design.feasible]
    if not feasible:
        return Result(instance=instance, status="infeasible", design=None, lower_bound=0, algorithm="all")
    best = min(feasible, key=lambda design: design.total_cost)
    return Result.of_design(best, best.total_cost, "all")


def saw_shops():
    """Four parts take 160 of the time of a saw that offers 100 and costs 1,000.

    One cell is infeasible, and two, three or four full cells need that many saws. Pooled, two will do.
    """
    parts = [routed(name, 40, {"saw": 1}) for name in "abcd"]
    shop = Instance(cells=1, min_parts_per_cell=1, machines=[Machine("saw", 1000, capacity=100)], parts=parts)
    return [shop.replace(cells=cells) for cells in (1, 2, 3, 4)]


def saw_sweep():
    return sweep_cells(saw_shops(), by_enumeration)

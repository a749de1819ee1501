"""What every report says about a grouping."""

from deap_cells.model.grouping import Grouping
from deap_cells.model.result import GIVEN

LEGEND = {"home": "In its cell", "outside": "An exceptional element"}


def verdict(grouping: Grouping) -> str:
    if grouping.efficacy == 1:
        return "Perfect blocks"
    return "As given" if grouping.algorithm == GIVEN else "The best found, not proved optimal"


def counts(grouping: Grouping) -> list[tuple[str, str | float]]:
    return [
        ("Cells", len(grouping.groups)),
        ("Exceptional elements", grouping.exceptional_elements),
        ("Voids", grouping.voids),
    ]


def cell_rows(grouping: Grouping) -> list[tuple[int, list[str], list[str]]]:
    """Each cell's number, parts and machines. A part that has several plans is followed by the one chosen."""
    pairs = zip(grouping.instance.parts, grouping.assignments, strict=True)
    parts = [f"{part.id}({own.plan})" if len(part.plans) > 1 else part.id for part, own in pairs]
    return [
        (number, [parts[at] for at in own.parts], [grouping.machines[at].machine for at in own.machines])
        for number, own in grouping.groups.items()
    ]

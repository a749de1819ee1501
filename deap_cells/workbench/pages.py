"""The page, for one of its four steps."""

import re
from collections import defaultdict
from functools import partial
from typing import Any, Literal, NamedTuple

from deap_cells.floor.model import by_area
from deap_cells.floor.report import drawing
from deap_cells.floor.report import summary as floor_words
from deap_cells.io.summary import summary_lines
from deap_cells.io.table.roles.lexicon import ROLES
from deap_cells.model.wording import printable, quoted
from deap_cells.report.designs import assessment, decision, summary
from deap_cells.report.html import rendered_page
from deap_cells.report.wording import rough
from deap_cells.workbench import comparison, downloads
from deap_cells.workbench.bench import Workbench
from deap_cells.workbench.edits.files import suggested_types
from deap_cells.workbench.edits.floor import handles
from deap_cells.workbench.previews import COLUMNS_SHOWN
from deap_cells.workbench.pricing import PricedScenario, priced

PageStep = Literal["files", "cells", "floor", "compare"]

# The reader's advice, where the page has a way of its own. Other flags stand beside their fields.
_ADVICE = {
    r"name (it|one) with --column (\w+)=HEADER": r"choose the role \2 above one column",
    r"are the times of steps whose machines another file names": r"\g<0> (drop it, as more of the routing)",
    r"if there is none, drop that option": "there need be none",
    r"a list of types \(check --save-types, then --machines\)": "merging them in step 1, Files",
}


def in_page_words(message: str) -> str:
    for pattern, words in _ADVICE.items():
        message = re.sub(pattern, words, message)
    is_plain_word = re.match(r"[a-z]+ ", message)  # And not a file's name.
    return printable(message[:1].upper() + message[1:] if is_plain_word else message)


def page_of(bench: Workbench, step: PageStep, selected: int) -> str:
    """`selected` is the position of a part, or of a station."""
    now, steps = bench.now, {"files": _files, "cells": _cells, "floor": _floor, "compare": _compare}
    return rendered_page(
        f"workbench/templates/{step}.html",
        bench=bench,
        now=now,
        step=step,
        reading=now.reading,
        settings=now.scenario.inputs.settings,
        worded=in_page_words,
        **steps[step](now, selected),
    )


def _before(now: PricedScenario, name: str) -> Any:
    """That property of the step before, if it has it."""
    before = priced(now.work.scenario(-1), now.work) if now.work.has_step(-1) else None
    return None if before is None or before.lacks(name) else getattr(before, name)


def _files(now: PricedScenario, _: int) -> dict[str, Any]:
    reading = now.reading
    return {
        "totals": list(summary_lines(reading.outline, False)) if reading.outline else [],
        "types": suggested_types(reading),
        "suggested": {
            it: role for role, name in reading.suggested for it in reading.named_by({role: [name]})
        },
        "roles": ROLES,
        "most_columns": COLUMNS_SHOWN,
    }


def _cells(now: PricedScenario, selected: int) -> dict[str, Any]:
    if now.lacks("design"):
        return {"view": None}
    shop, view, before = now.shop, now.view, _before(now, "design")
    parts, outside = defaultdict(list), defaultdict(list)
    for at, route in enumerate(view.routes):
        parts[route.cell].append((at, route))
    for work in view.outside:
        outside[work.cell].append(work)
    return {
        "shop": shop,
        "view": view,
        "result": now.result,
        "change": view.total_cost - before.total_cost if before else 0.0,
        "parts": parts,
        "outside": outside,
        "broken_cells": {int(it) for line in view.violations for it in re.findall(r"[Cc]ell (\d+)", line)},
        "pins": set(now.scenario.pins),
        "selected": selected if 0 <= selected < len(shop.parts) else None,
        "load": partial(shop.background.load_text, number=rough),
        "is_priced": any(machine.cost != 1 for machine in shop.machines),
        "decision": decision,
        "assessment": assessment,
        "summary": summary,
    }


class Handle(NamedTuple):
    """A machine, or a whole cell by one of its stations, as something to drag."""

    station: int
    shape: drawing.Rectangle
    is_fixed: bool
    is_broken: bool


def _floor(now: PricedScenario, selected: int) -> dict[str, Any]:
    if now.lacks("layout"):
        return {"layout": None}
    layout, before, movable = now.layout, _before(now, "layout"), handles(now)
    (plan,), faults = drawing.drawings(layout, with_baseline=False), "\n".join(layout.violations)
    members = by_area(layout.floor, movable)
    machines = {
        at: Handle(at, plan.machines[at], is_fixed, quoted(plan.machines[at].name) in faults)
        for at, is_fixed in movable.items()
    }
    cells = {
        # It takes in the cell's name, above it.
        it.name: Handle(
            own[0],
            it._replace(depth=it.depth + 1.3 * plan.letter),
            all(map(movable.get, own)),
            quoted(it.name) in faults,
        )
        for it in plan.areas
        if (own := members.get(it.name))
    }
    return {
        "layout": layout,
        "change": layout.travel - before.travel if before else 0.0,
        "plan": plan,
        "machines": machines,
        "cells": cells,
        "selected": selected if selected in movable else None,
        "drawing": drawing,
        "words": floor_words,
    }


def _compare(now: PricedScenario, _: int) -> dict[str, Any]:
    kept = {name: priced(it, now.work) for name, it in now.work.kept().items()}
    return {
        "kept": {name: comparison.differences(it, now) for name, it in kept.items()},
        "figures": comparison.figures([now, *kept.values()]),
        "offered": downloads.downloads(now),
        "command": "" if now.lacks("design") else downloads.solve_command(now),
    }

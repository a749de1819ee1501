"""Write the integer programme as an LP or MPS file, for a user's own solver."""

from collections.abc import Iterator, Mapping

import numpy as np

from deap_cells.exact.highs import loaded
from deap_cells.exact.programme import Programme, build_programme
from deap_cells.exact.rows import ABSENT
from deap_cells.model.arrays import Ints, plan_arrays
from deap_cells.model.instance import Instance
from deap_cells.storage.files import StrPath, check_extension, replacing

VERSION = 1
# By extension: what starts a comment, and the last word of a whole file.
_FORMATS = {".lp": ("\\", b"end"), ".mps": ("*", b"ENDATA")}
# Some solvers refuse long lines, even in comments.
_LONGEST_ID = 200


def write_programme(instance: Instance, path: StrPath) -> None:
    """Write the integer programme of `instance` to `path`, as `.lp` or `.mps`.

    Names hold positions, not ids, and the opening comment maps them back.
    """
    comment, last_word = _FORMATS[check_extension(path, _FORMATS)]
    with replacing(path) as draft:
        programme = build_programme(instance)
        highs = loaded(programme.cost, programme.upper, programme.rows)
        for column, name in enumerate(_column_names(programme)):
            highs.passColName(column, name)
        for row, name in enumerate(name for one in programme.families for name in _names(one.name, one.keys)):
            highs.passRowName(row, name)
        highs.writeModel(str(draft))
        body = draft.read_bytes()
        if not body[-20:].rstrip().endswith(last_word):  # HiGHS does not report a failed write.
            raise OSError("the file came out incomplete; is the disk full?")
        with open(draft, "wb") as file:
            file.writelines(f"{comment} {line}\n".encode() for line in _legend(instance))
            file.write(body)


def _names(kind: str, keys: Mapping[str, Ints]) -> Iterator[str]:
    """Such as `needs_p3_m1_c2`, counted from 1."""
    pattern = kind + "".join(f"_{letter}{{}}" for letter in keys)
    return map(pattern.format, *((key + 1).tolist() for key in keys.values()))


def _column_names(programme: Programme) -> Iterator[str]:
    plans = plan_arrays(programme.instance)
    plan, cell = np.nonzero(programme.choice != ABSENT)
    part = plans.plan_part[plan]
    yield from _names("x", {"p": part, "r": plan - plans.first_plan[part], "c": cell})
    machine, cell = np.nonzero(programme.copies != ABSENT)
    yield from _names("y", {"m": machine, "c": cell})
    yield from _names("buy", {"m": np.flatnonzero(programme.purchases != ABSENT)})
    machine, cell = np.nonzero(programme.sent_out != ABSENT)
    yield from _names("send", {"m": machine, "c": cell})
    visit, cell = np.nonzero(programme.outside != ABSENT)
    part = plans.plan_part[plan := plans.visit_plan[visit]]
    for kind in ("in", "out"):
        yield from _names(
            kind, {"p": part, "r": plan - plans.first_plan[part], "m": plans.visit_machine[visit], "c": cell}
        )
    yield from _names("area", {"m": np.flatnonzero(programme.shared_area != ABSENT)})


def _legend(instance: Instance) -> Iterator[str]:
    def escaped(name: str) -> str:
        return ascii(name)[:_LONGEST_ID]

    yield f"deap_cells programme, version {VERSION}, of {escaped(instance.name)}"
    yield "x_p1_r2_c3 is 1 if part 1 is made by its plan 2 in cell 3"
    yield "y_m1_c3 is the copies of machine 1 in cell 3, and buy_m1 those beyond the owned ones"
    if instance.has_outside_work:
        yield "send_m1_c3 is 1 if cell 3 sends out its work on machine 1, and area_m1 the copies in no cell"
        yield "in_p1_r2_m1_c3 and out_p1_r2_m1_c3 say where a visit is done"
        yield "a part that is bought in is listed under cell 1"
    for number, machine in enumerate(instance.machines, 1):
        yield f"m{number} = machine {escaped(machine.id)}"
    for number, part in enumerate(instance.parts, 1):
        yield f"p{number} = part {escaped(part.id)}"
        for route, plan in enumerate(part.plans, 1):
            yield f"p{number}_r{route} = plan {escaped(plan.id)}"

"""Every format gives back what was written, or refuses to write it."""

import csv
import random

import pytest
from msgspec.structs import replace

from deap_cells import InputError, Instance, Machine, Operation, Part, Plan, read
from deap_cells.io.formats import write
from deap_cells.storage.csv_text import unguarded, write_csv
from tests.io.tables import told
from tests.shops import tiny_shop

NAMES = [
    *("007", "7", "1E3", "NA", "8.0", "=1+1", "-x", "@y", "'quoted", '"a", b', "a;b", "a|b", "two\nlines"),
    *(
        "<script>",
        "<r>x</r>",
        "[red]",
        "$x$",
        "선반",
        "Fräse",
        "part",
        "1,234",
        "0:01:30",
        "2024-01-04",
        "# 1",
    ),
]


def awkward_shop(seed):
    """A random shop with every optional field, names that invite misreading, and long fractions."""
    rng, shop = random.Random(seed), tiny_shop(seed)
    names = dict(zip((machine.id for machine in shop.machines), rng.sample(NAMES, 4), strict=False))

    def plan(old, name):
        times = (rng.choice([step.time, rng.random(), 1.125, 1e-7]) for step in old.operations)
        return Plan(
            name, [replace(step, machine=names[step.machine], time=next(times)) for step in old.operations]
        )

    parts = [
        replace(part, id=name, plans=tuple(map(plan, part.plans, rng.sample(NAMES, 2))))
        for part, name in zip(shop.parts, rng.sample(NAMES, 5), strict=False)
    ]
    machines = [replace(machine, id=names[machine.id]) for machine in shop.machines]
    return shop.replace(name=rng.choice(NAMES), machines=machines, parts=parts)


def incidence_shop(seed, weighted):
    rng = random.Random(seed)
    machines, parts = rng.randint(1, 6), rng.randint(1, 6)
    users = [rng.sample(range(parts), rng.randint(weighted, parts)) for _ in range(machines)]

    def part(index):
        steps = [Operation(str(number), 0) for number, own in enumerate(users, 1) if index in own]
        return Part(str(index + 1), rng.randint(1, 1 + weighted), [Plan("1", steps)])

    return Instance(
        name=rng.choice(NAMES),
        cells=2,
        max_parts_per_cell=rng.choice([None, 3, [2, 4]]),
        machines=[Machine(str(number + 1), rng.randint(1, 1 + weighted)) for number in range(machines)],
        parts=[part(index) for index in range(parts)],
    )


@pytest.mark.parametrize(("suffix", "shops"), [("json", 50), ("csv", 150), ("tsv", 50), ("xlsx", 12)])
def test_full_formats_round_trip(tmp_path, suffix, shops):
    for seed in range(shops):
        shop = awkward_shop(seed)
        write(shop, tmp_path / f"copy.{suffix}")
        assert told(tmp_path / f"copy.{suffix}", cells=None)[0] == shop, seed


@pytest.mark.parametrize("suffix", ["txt", "hgr"])
def test_matrix_formats_round_trip(tmp_path, suffix):
    for seed in range(80):
        shop = incidence_shop(seed, weighted=suffix == "hgr")
        write(shop, tmp_path / f"copy.{suffix}")
        assert told(tmp_path / f"copy.{suffix}", cells=None)[0] == shop, seed


@pytest.mark.parametrize(
    ("name", "part", "cause"),
    [
        ("shop.txt", "1", "cannot hold the cost 100.0 of machine '1'"),
        ("shop.hgr", "1", "no part needs machine '2'"),
        ("shop.csv", " 1", "cannot hold the id ' 1'"),
        ("shop.doc", "1", "unknown extension '.doc'"),
    ],
)
def test_a_loss_is_refused_and_the_old_file_stays(tmp_path, name, part, cause):
    shop = read("moon-yi-15")
    (tmp_path / name).write_text("old")
    with pytest.raises(InputError, match=cause):
        write(shop.replace(parts=[replace(shop.parts[0], id=part)]), tmp_path / name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_csv_text_cannot_be_a_formula(tmp_path):
    texts = ["=1+1", "+1", "-1", "@a", "\ta", "\ra", "'a", "a"]
    write_csv(tmp_path / "out.csv", ["=head"], [[*texts, -1, 2.0, None]])
    with open(tmp_path / "out.csv", encoding="utf-8-sig", newline="") as file:
        header, row = csv.reader(file)
    assert header == ["'=head"]
    assert row == [*("'" + text for text in texts[:-1]), "a", "-1", "2", ""]
    assert list(map(unguarded, row[: len(texts)])) == texts

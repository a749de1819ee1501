"""Machine lists, demand lists, their units, and what is assumed without them."""

from pathlib import Path

import pytest

from deap_cells import Design, Machine
from tests.io.tables import CLEAN, refusal, saved, shop_in, told

EXAMPLES = Path(__file__).parents[3] / "instances" / "examples"
SAW = "part,machine,time (min),annual demand\nA,Saw,2,10\n"


@pytest.mark.parametrize(
    ("header", "values", "expected"),
    [
        (
            "price,capacity (h),owned,rate ($/h)",
            '"$1,500",40,2,$90',
            {"capacity": 2400, "owned": 2, "rate": 1.5},
        ),
        ("Cost (k€),Available hours,Qty", "1.5,2,3", {"capacity": 120, "owned": 3}),
        ("Purchase price,Capacity (s),Hourly rate", "1500 €,600,30", {"capacity": 10, "rate": 0.5}),
        ("Cost per month,Hours per week,Cost per hour", "125,1,60", {"capacity": 3120}),
        ("cost,capacity,max per cell,max total", "1500,-,2,3", {"max_per_cell": 2, "max_total": 3}),
    ],
)
def test_machine_lists_and_their_units(tmp_path, header, values, expected):
    machines = saved(tmp_path, f"Work centre,{header}\nSAW,{values}\nTotal,1500\n", "machines.csv")
    instance, _ = told(saved(tmp_path, SAW), machines=machines)
    assert instance.machines == (Machine("Saw", 1500, **expected),)


@pytest.mark.parametrize(
    ("header", "values", "time", "setup"),
    [
        ("time (s),setup (min)", "30,2", 30, 120),
        ("time (min/100 pcs),setup (h)", "50,0.5", 0.5, 30),
        ("time,unit,setup (min)", "90,sec,4", 1.5, 4),
    ],
)
def test_times_are_kept_in_the_operations_unit(tmp_path, header, values, time, setup):
    (step,) = shop_in(tmp_path, f"part,machine,{header}\nA,Saw,{values}\n").parts[0].plans[0].operations
    assert (step.time, step.setup) == (time, setup)


@pytest.mark.parametrize(
    ("machines", "cause"),
    [
        ("machine,price\nSaww,5\n", "machine 'Saw' is not in the machine list; did you mean 'Saww'?"),
        ("machine,price\nSaw,\nMill,5\n", "machine 'Saw' has no price"),
        ("machine,price\nSaw,5\nSaw,5\n", "machines.csv, row 3: machine 'Saw' is in row 2 too"),
        ("machine,owned\nSaw,1.5\n", "row 2, column B ('owned'): 1.5 is not a whole number"),
        ("machine,capacity\nSaw,0\n", "must be above 0"),
    ],
)
def test_a_faulty_machine_list_is_refused(tmp_path, machines, cause):
    assert cause in refusal(tmp_path, SAW, machines=saved(tmp_path, machines, "machines.csv"))


def test_lists_may_be_headed_as_the_json_fields_are(tmp_path):
    machines, demand = (
        saved(tmp_path, "id,cost\nSaw,5\n", "m.csv"),
        saved(tmp_path, "id,volume\nA,7\n", "d.csv"),
    )
    instance, _ = told(saved(tmp_path, SAW), machines=machines, demand=demand)
    assert (instance.machines[0].cost, instance.parts[0].volume) == (5, 7)


def test_a_demand_file_overrules_the_routings_volumes(tmp_path):
    demand = saved(tmp_path, "item,qty,lot size\nShaft,5,2\nCover,6,\nBolt,7,\n", "demand.csv")
    instance, assumptions = told(saved(tmp_path, CLEAN.replace("6,1200", "6,1300")), demand=demand)
    assert [(part.volume, part.batch_size) for part in instance.parts] == [(5, 2), (6, None)]
    assert "left out: 'Bolt'" in assumptions


def test_order_lines_are_added_up_only_on_request(tmp_path):
    demand = saved(tmp_path, "item,qty\nShaft,5\nCover,6\nShaft,7\n", "demand.csv")
    assert "--sum-demand" in refusal(tmp_path, CLEAN, demand=demand)
    assert [part.volume for part in shop_in(tmp_path, CLEAN, demand=demand, sum_demand=True).parts] == [12, 6]


def test_with_no_prices_the_cost_counts_copies(tmp_path):
    instance, assumptions = told(saved(tmp_path, CLEAN))
    assert Design(instance, [1, 2]).total_cost == 4
    assert "fewest copies" in assumptions


def test_with_a_price_processing_costs_volume_times_time(tmp_path):
    assert Design(shop_in(tmp_path, CLEAN), [1, 2]).total_cost == 1200 * 7.5 + 80 * 2.75 + 400


@pytest.mark.parametrize(
    ("parts", "cells", "limit"), [(43, 4, 12), (100, 5, 23), (8, 2, 5), (7, 3, 3), (2, 5, 1), (9, 1, 9)]
)
def test_the_default_size_is_an_even_share_plus_15_percent(tmp_path, parts, cells, limit):
    content = "part,machine\n" + "".join(f"P{number},Saw\n" for number in range(parts))
    assert shop_in(tmp_path, content, cells=cells).max_parts_per_cell == limit


def test_only_a_pin_column_pins(tmp_path):
    content = "part,machine,cell\nA,Saw,2\n"
    instance, assumptions = told(saved(tmp_path, content))
    assert instance.parts[0].cell is None and "does not pin" in assumptions
    assert shop_in(tmp_path, content, columns={"pin": "cell"}).parts[0].cell == 2


def test_the_example_needs_no_assumption_but_the_size_limit():
    instance, assumptions = told(EXAMPLES / "routing.csv", machines=EXAMPLES / "machines.csv", cells=4)
    assert (len(instance.parts), len(instance.machines)) == (25, 14)
    assert assumptions.startswith("no size limit") and "\n" not in assumptions

import json


def test_json_lists_instances_algorithms_and_objectives(cli):
    status, out, _ = cli("list", "--json")
    instances, algorithms, objectives = (
        {entry["name"]: entry for entry in json.loads(out)[kind]}
        for kind in ("instances", "algorithms", "objectives")
    )
    assert status == 0
    sizes = {"parts": 15, "plans": 28, "machines": 10, "cells": 3}
    assert instances["moon-yi-15"] == {"name": "moon-yi-15", **sizes, "reference_cost": 13140}
    assert algorithms["paper"]["options"] == {"population": 100, "cxpb": 0.6, "mutpb": 0.2, "p_reg": 0.5}
    assert {"memetic", "islands", "random", "exact"} <= algorithms.keys() and "largest_cell" in objectives
    assert all(entry["description"] for entry in (*algorithms.values(), *objectives.values()))


def test_the_text_shows_sizes_and_defaults(cli):
    status, out, _ = cli("list")
    assert status == 0
    assert ["moon-yi-7", "7", "13", "10", "3", "8,120"] in [line.split() for line in out.splitlines()]
    assert "p_reg=0.5" in out and "workload_imbalance" in out

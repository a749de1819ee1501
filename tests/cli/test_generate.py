import json

from deap_cells import read
from deap_cells.io.instance_json import instance_from_document
from deap_cells.solving.generator import generate


def test_it_prints_the_shop_as_json(cli):
    options = {"kind": "tight", "cells": 3, "machines": 9, "mixing": 0.4, "slack": 0.1, "seed": 2}
    status, out, err = cli(
        "generate", "--parts", 20, *(f"--{name}={value}" for name, value in options.items())
    )
    assert (status, err) == (0, "")
    assert instance_from_document(json.loads(out)) == generate(20, **options)


def test_it_writes_a_file(cli, tmp_path):
    outcome = cli("generate", "--parts", 12, "--output", tmp_path / "shop.json")
    assert (outcome.status, outcome.out) == (0, "")
    assert read(tmp_path / "shop.json") == generate(12)


def test_an_unknown_kind_lists_the_valid_ones(cli):
    outcome = cli("generate", "--kind", "tigt")
    assert (outcome.status, outcome.out) == (2, "")
    assert "family, mixed, tight" in outcome.err


def test_a_path_that_cannot_be_written_is_refused(cli, tmp_path):
    outcome = cli("generate", "--output", tmp_path / "none" / "shop.json")
    assert outcome.status == 2
    assert "cannot be written" in outcome.err

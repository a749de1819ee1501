"""What a release offered keeps working. Never regenerate a surface: add a file for each release."""

import json
from pathlib import Path

import pytest

from tests.surface import surface

RELEASES = sorted((Path(__file__).parent / "saved").glob("surface-*.json"))


def takes_every_call(old, new):
    """Whether each call that suited the parameters `old` suits `new`."""

    def name(parameter):
        return parameter.strip("*=")

    by_position = [name(item) for item in old if item[0] != "*"]
    return (
        [name(item) for item in new if item[0] != "*"][: len(by_position)] == by_position
        and set(map(name, old)) <= set(map(name, new))
        and {name(item) for item in new if item[-1] != "="} <= {name(item) for item in old if item[-1] != "="}
    )


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_names_parameters_and_flags_are_kept(release):
    released, today = json.loads(release.read_text()), surface()
    assert released.keys() - today.keys() == set()
    assert [name for name, old in released.items() if not takes_every_call(old, today[name])] == []


@pytest.mark.parametrize("new", [["b=", "a"], ["a"], ["a", "b"], ["a", "*b="], ["a", "b=", "*c"]])
def test_a_break_is_noticed(new):
    assert takes_every_call(["a", "b="], ["a=", "b=", "*c="])
    assert not takes_every_call(["a", "b="], new)

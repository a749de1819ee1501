"""Turn a live run into a checkpoint's state, and back."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from deap_cells.model.errors import InputError
from deap_cells.model.wording import quoted
from deap_cells.search.checkpoint import RunState, SavedIndividual
from deap_cells.search.evolution import Evolution
from deap_cells.search.incumbent import Standings
from deap_cells.storage import plain_data

# These come back with a new individual and its evaluation, or are set by the runner.
_REBUILT = {"fitness", "bounds", "wvalues", "weights", "population", "generation"}


def snapshot(evolution: Evolution, standings: Standings, counters: Mapping[str, int]) -> RunState:
    """Raises InputError for an attribute of an individual that cannot be kept."""
    best = [design.genes for one in standings.incumbents for design in one.designs]
    strategy = {}
    for name, value in _own_attributes(evolution.recipe.strategy).items():
        with suppress(TypeError):  # A strategy also holds its toolbox, and the like.
            strategy[name] = plain_data.dumps(value)
    return RunState(
        generation=evolution.generation,
        evaluations=evolution.evaluations,
        seconds=evolution.clock.seconds,
        population=[_saved(member, evolution.template) for member in evolution.population],
        halloffame=[_saved(member, evolution.template) for member in evolution.halloffame],
        best=[list(map(int, genes)) for genes in best or [standings.closest[1]] if genes],
        histories=[one.history for one in standings.incumbents],
        counters=dict(counters),
        strategy=strategy,
    )


def restore(state: RunState, evolution: Evolution, standings: Standings) -> None:
    with evolution.resuming(state.generation, state.evaluations) as evaluated:
        standings.consider(evaluated(list(map(evolution.individual_with, state.best))))
        saved = [*state.population, *state.halloffame]
        members = evaluated([_with_attributes(evolution.individual_with(one.genes), one) for one in saved])
    for member, one in zip(members, saved, strict=True):
        _with_attributes(member, one)  # Again, since evaluating may have changed them.
    evolution.population = members[: len(state.population)]
    for member in members[len(state.population) :]:
        evolution.halloffame.insert(member)
    for incumbent, history in zip(standings.incumbents, state.histories, strict=False):
        incumbent.history = list(history)
    _set_attributes(evolution.recipe.strategy, state.strategy)


def _own_attributes(owner: Any) -> dict[str, Any]:
    return {name: value for name, value in getattr(owner, "__dict__", {}).items() if name not in _REBUILT}


def _saved(member: Any, template: Any) -> SavedIndividual:
    attributes = _encoded(member, template), _encoded(member.fitness, template.fitness)
    return SavedIndividual(list(map(int, member)), *attributes)


def _encoded(owner: Any, template: Any) -> dict[str, str | None]:
    encoded: dict[str, str | None] = {}
    for name, value in _own_attributes(owner).items():
        try:
            encoded[name] = plain_data.dumps(value)
        except TypeError as error:
            if (getattr(template, name, None) == value) is not True:
                raise InputError(
                    f"a checkpoint cannot keep the individuals' attribute {quoted(name)}: {error}; "
                    "it keeps numbers, text, arrays, and lists, tuples, sets and dicts of those"
                ) from None
            encoded[name] = None
    return encoded


def _with_attributes(member: Any, saved: SavedIndividual) -> Any:
    if saved.attributes is not None:
        for name in _own_attributes(member).keys() - saved.attributes.keys():
            delattr(member, name)
        _set_attributes(member, saved.attributes)
        _set_attributes(member.fitness, saved.fitness_attributes)
    return member


def _set_attributes(owner: Any, attributes: Mapping[str, str | None]) -> None:
    for name, text in attributes.items():
        if text is not None:
            setattr(owner, name, plain_data.loads(text))

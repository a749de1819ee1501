"""Turn a live run into a checkpoint's state, and back."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from deap_cells.kernels.stopping import watched_by
from deap_cells.model.errors import InputError
from deap_cells.model.wording import quoted
from deap_cells.search.checkpoint import RunState, SavedIndividual
from deap_cells.search.evolution import Evolution
from deap_cells.storage import plain_data
from deap_cells.storage.documents import plain

# These come back with a new individual and its evaluation, or are set by the runner.
_REBUILT = {"fitness", "bounds", "wvalues", "weights", "population", "generation"}


def snapshot(evolution: Evolution, counters: Mapping[str, int]) -> RunState:
    """Raises InputError for an attribute of an individual that cannot be kept."""
    own = {name: plain(value) for name, value in evolution.best.saved().items()}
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
        histories=evolution.best.histories,
        counters=dict(counters),
        strategy=strategy,
        **own,
    )


def restore(state: RunState, evolution: Evolution) -> None:
    best, evaluate = evolution.best, evolution.recipe.toolbox.evaluate.elsewhere
    with evolution.resuming(state.generation, state.evaluations):
        with watched_by(None):  # However little time is left, the answer must be had, and checked.
            best.restore(state, lambda genes: evaluate(evolution.individual_with(genes)))
        saved = [*state.population, *state.halloffame]
        members = [_with_attributes(evolution.individual_with(one.genes), one) for one in saved]
        evolution.evaluate(members)
    for member, one in zip(members, saved, strict=True):
        _with_attributes(member, one)  # Again, since evaluating may have changed them.
    evolution.population = members[: len(state.population)]
    for member in members[len(state.population) :]:
        evolution.halloffame.insert(member)
    for history, saved_history in zip(best.histories, state.histories, strict=False):
        history[:] = saved_history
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

"""What a study is to run, checked before any of it starts."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from numbers import Number
from typing import Any

from deap_cells.io.formats import read, read_matrix
from deap_cells.model.checks import check_count
from deap_cells.model.efficacy import EFFICACY
from deap_cells.model.errors import InputError, located
from deap_cells.model.grouping import Rules
from deap_cells.model.instance import Instance
from deap_cells.model.objectives import TOTAL_COST, Objective, objective_name, total_cost
from deap_cells.model.wording import printable, quoted
from deap_cells.search.aiming import objective_of
from deap_cells.search.algorithms import builtin, grouping
from deap_cells.search.budget import Budget
from deap_cells.search.plugins import load_objective
from deap_cells.search.registry import EXACT, Algorithm, Builder, check_exact_can_take, find_algorithm
from deap_cells.storage.files import StrPath
from deap_cells.study.comparison.trial import Key, Trial
from deap_cells.study.grouping.group import grouping_recipe

AlgorithmChoice = str | Builder | Algorithm
Algorithms = AlgorithmChoice | Iterable[AlgorithmChoice] | Mapping[str, AlgorithmChoice] | None
Instances = Instance | StrPath | Iterable[Instance | StrPath]

MAX_SEEDS = 10_000


@dataclass(frozen=True)
class Experiment:
    """Instances and algorithms by the labels that the tables show."""

    instances: Mapping[str, Instance]
    choices: Mapping[str, AlgorithmChoice]
    algorithms: Mapping[str, Algorithm]
    seeds: tuple[int, ...]
    budget: Budget
    # None leaves it to the algorithms' toolboxes, which all have the one named.
    objective: str | Objective | Rules | None
    objective_name: str

    def trials(self) -> Iterator[Trial]:
        """Seed by seed, so that a change in the machine's load, or an interruption, hits all alike."""
        for seed in self.seeds:
            for name, instance in self.instances.items():
                for label, algorithm in self.algorithms.items():
                    choice = self.choices[label]
                    portable = choice if isinstance(choice, str) and ":" in algorithm.name else algorithm
                    yield Trial(Key(name, label, seed), instance, portable, self.budget, self.objective)


def make_experiment(
    instances: Instances,
    algorithms: Algorithms,
    seeds: Any,
    budget: Budget,
    objective: str | Objective | None,
) -> Experiment:
    choices = _labelled_choices(list(builtin.BUILDERS) if algorithms is None else algorithms)
    found = {label: find_algorithm(choice) for label, choice in choices.items()}
    function = None if objective is None else load_objective(objective)
    seeds, shops = _checked_seeds(seeds), _named_instances(instances, read)
    own_objectives = set()
    for label, algorithm in found.items():
        with located(label):
            own_objectives.add(_own_objective(algorithm, shops.values(), budget, function))
    if function is None and len(own_objectives) == 1 and (shared := own_objectives.pop()):
        return Experiment(shops, choices, found, seeds, budget, None, shared)
    name = objective_name(function or total_cost)
    return Experiment(shops, choices, found, seeds, budget, objective or TOTAL_COST, name)


def make_grouping_experiment(
    instances: Instances, algorithms: Algorithms, seeds: Any, budget: Budget, rules: Rules
) -> Experiment:
    choices = _labelled_choices(list(grouping.BUILDERS) if algorithms is None else algorithms)
    found = {label: find_algorithm(choice, for_grouping=True) for label, choice in choices.items()}
    seeds, shops = _checked_seeds(seeds), _named_instances(instances, read_matrix)
    for name, shop in shops.items():
        with located(name):
            rules.most_cells(shop)
    for label, algorithm in found.items():
        with located(label):
            grouping_recipe(algorithm, next(iter(shops.values())), rules)
    name = f"1 - {EFFICACY}" + ("" if rules == Rules() else f", with {rules}")
    return Experiment(shops, choices, found, seeds, budget, rules, name)


def split_algorithms(text: str) -> list[str]:
    """Split at the commas that are outside brackets."""
    pieces, depth = [""], 0
    for character in text:
        depth += (character == "(") - (character == ")")
        if character == "," and depth <= 0:
            pieces.append("")
        else:
            pieces[-1] += character
    return [piece.strip() for piece in pieces if piece.strip()]


def _labelled_choices(algorithms: Any) -> dict[str, AlgorithmChoice]:
    if isinstance(algorithms, str):
        algorithms = split_algorithms(algorithms)
    elif not isinstance(algorithms, Iterable):
        algorithms = [algorithms]
    given = algorithms.items() if isinstance(algorithms, Mapping) else ((None, it) for it in algorithms)
    pairs = []
    for label, choice in given:
        if not (callable(choice) or isinstance(choice, str | Algorithm)):
            raise InputError(f"an algorithm is a name or a function, not {quoted(choice)}")
        default = choice.strip() if isinstance(choice, str) else find_algorithm(choice).name
        pairs.append((printable(default if label is None else str(label)), choice))
    _check_distinct("algorithm", [label for label, _ in pairs])
    return dict(pairs)


def _named_instances(instances: Instances, read: Callable[[StrPath], Instance]) -> dict[str, Instance]:
    """Different shops of one name are numbered."""
    sources = [instances] if isinstance(instances, Instance | str | os.PathLike) else instances
    shops = [source if isinstance(source, Instance) else read(source) for source in sources]
    if not shops:
        raise InputError("there is no instance to compare on")
    named: dict[str, Instance] = {}
    for shop in shops:
        name, number = printable(shop.name), 1
        while name in named:
            if named[name].fingerprint == shop.fingerprint:
                raise InputError(f"instance {quoted(shop.name)} is given twice")
            number += 1
            name = f"{printable(shop.name)} ({number})"
        named[name] = shop
    return named


def _checked_seeds(seeds: Any) -> tuple[int, ...]:
    if isinstance(seeds, Number | str) or not isinstance(seeds, Iterable):
        check_count("seeds", seeds, least=1, most=MAX_SEEDS)
        return tuple(range(1, int(seeds) + 1))  # type: ignore[arg-type]
    listed = list(seeds)
    for seed in listed:
        check_count("a seed", seed, most=2**63 - 1)
    _check_distinct("seed", listed)
    return tuple(map(int, listed))


def _check_distinct(kind: str, values: list[Any]) -> None:
    if not values:
        raise InputError(f"there is no {kind} to run")
    value, count = Counter(values).most_common(1)[0]
    if count > 1:
        raise InputError(f"{kind} {quoted(value)} is given twice")


def _own_objective(
    algorithm: Algorithm, instances: Iterable[Instance], budget: Budget, objective: Objective | None
) -> str | None:
    """The name of its toolbox's objective, if that shows. Refuses an algorithm that refuses every instance.

    Any other fault is for its runs to report.
    """
    if algorithm.name == EXACT:
        check_exact_can_take(budget, objective)
        return TOTAL_COST
    for instance in instances:
        try:
            own = objective_of(algorithm.recipe(instance, objective=objective).toolbox)
        except InputError as error:
            refusal = error
        except (Exception, SystemExit):
            return None
        else:
            return objective_name(own) if own else None
    raise refusal

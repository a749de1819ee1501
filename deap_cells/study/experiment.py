"""What a study is to run, checked before any of it starts."""

import warnings
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from numbers import Number
from typing import Any

from deap_cells.model.checks import check_count
from deap_cells.model.errors import InputError, located
from deap_cells.model.wording import printable, quoted
from deap_cells.search.budget import Budget
from deap_cells.search.problem import Problem
from deap_cells.search.recipe import Recipe
from deap_cells.search.registry import Algorithm, Builder
from deap_cells.search.request import Request
from deap_cells.study.trial import Key, Trial

AlgorithmChoice = str | Builder | Algorithm
Algorithms = AlgorithmChoice | Iterable[AlgorithmChoice] | Mapping[str, AlgorithmChoice] | None

MAX_SEEDS = 10_000


@dataclass(frozen=True)
class Experiment:
    """Problems of one kind, and algorithms, by the labels that the tables show."""

    problems: Mapping[str, Problem]
    choices: Mapping[str, AlgorithmChoice]
    algorithms: Mapping[str, Algorithm]
    seeds: tuple[int, ...]
    budget: Budget

    @property
    def first(self) -> Problem:
        return next(iter(self.problems.values()))

    def trials(self) -> Iterator[Trial]:
        """Seed by seed, so that a change in the machine's load, or an interruption, hits all alike."""
        for seed in self.seeds:
            for name, problem in self.problems.items():
                for label, algorithm in self.algorithms.items():
                    choice = self.choices[label]
                    portable = choice if isinstance(choice, str) and ":" in algorithm.name else algorithm
                    yield Trial(
                        Key(name, label, seed), problem, Request(portable, self.budget, seed, workers=1)
                    )


def make_experiment(
    problems: Sequence[Problem], algorithms: Algorithms, seeds: Any, budget: Budget
) -> Experiment:
    named, first = _named(problems), problems[0]
    if budget.target is not None:
        first.check_target(budget.target)
    choices = _labelled_choices(first.compared_by_default if algorithms is None else algorithms, first)
    found = {label: first.algorithm(choice) for label, choice in choices.items()}
    seeds, recipes = _checked_seeds(seeds), []
    for label, algorithm in found.items():
        with located(label):
            recipes.append(_trial_recipes(problems, Request(algorithm, budget)))
    ranking = {name: it.among(own) for (name, it), *own in zip(named.items(), *recipes, strict=True)}
    return Experiment(ranking, choices, found, seeds, budget)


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


def _labelled_choices(algorithms: Any, problem: Problem) -> dict[str, AlgorithmChoice]:
    if isinstance(algorithms, str):
        algorithms = split_algorithms(algorithms)
    elif not isinstance(algorithms, Iterable):
        algorithms = [algorithms]
    given = algorithms.items() if isinstance(algorithms, Mapping) else ((None, it) for it in algorithms)
    pairs = []
    for label, choice in given:
        default = choice.strip() if isinstance(choice, str) else problem.algorithm(choice).name
        pairs.append((printable(default if label is None else str(label)), choice))
    _check_distinct("algorithm", [label for label, _ in pairs])
    return dict(pairs)


def _named(problems: Sequence[Problem]) -> dict[str, Problem]:
    """Different instances of one name are numbered."""
    if not problems:
        raise InputError("there is no instance to compare on")
    named: dict[str, Problem] = {}
    for problem in problems:
        instance = problem.instance
        name, number = printable(instance.name), 1
        while name in named:
            if named[name].instance.fingerprint == instance.fingerprint:
                raise InputError(f"instance {quoted(instance.name)} is given twice")
            number += 1
            name = f"{printable(instance.name)} ({number})"
        named[name] = problem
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


def _trial_recipes(problems: Sequence[Problem], request: Request) -> list[Recipe | None]:
    """Refuses an algorithm that refuses every problem. Anything else is for its runs to report."""
    recipes: list[Recipe | None] = [None] * len(problems)
    refusals = []
    for number, problem in enumerate(problems):
        try:
            with warnings.catch_warnings(action="ignore"):
                recipes[number] = problem.trial_recipe(request)
        except InputError as error:
            refusals.append(error)
        except (Exception, SystemExit):
            continue
    if len(refusals) == len(problems):
        raise refusals[-1]
    return recipes

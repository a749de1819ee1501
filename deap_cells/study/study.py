"""A finished study, as tidy frames."""

import copy
import math
from collections import Counter
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from deap_cells.model.errors import InputError, unknown_name
from deap_cells.model.runs import OBJECTIVE_CALLS, Improvement
from deap_cells.model.shown import Shown
from deap_cells.model.wording import counted, quoted
from deap_cells.study import statistics
from deap_cells.study.experiment import Experiment
from deap_cells.study.fronts import HYPERVOLUME, IGD_PLUS, SIGNS, Yardstick
from deap_cells.study.joining import outcomes_in
from deap_cells.study.trial import Key, Outcome

Ties = Callable[[float, float], bool]
# By instance, and then by algorithm.
Groups = dict[str, dict[str, list[Outcome]]]

_AMPLE_SEEDS = 10
# As a multiple of the fewest.
_UNEQUAL_CALLS = 2
_AMPLE_INSTANCES = 6
_RUN_FIELDS = ("status", "cost", "seconds", "generations", "evaluations", "error")
_FIGURES = ("runs", "failures", "best", "median", "mean", "worst", "iqr", "gap", "hit_rate", "time_to_target")


class Study(Shown):
    """What `compare` returns. A run with no feasible design counts as infinitely dear in every figure.

    `unit` is that of the budget, and so of `time_to_target`: "seconds", "generations" or "evaluations".
    `objective` names what was minimised. Every column of costs holds its values.

    A study of fronts has `objectives`, and ranks by the `measure` "hypervolume", of which more is better.
    Its columns of costs hold that measure. `by` gives the same study under another of its `measures`.
    """

    def __init__(self, experiment: Experiment, outcomes: Iterable[Outcome], target_gap: float) -> None:
        self.instances = {name: problem.instance for name, problem in experiment.problems.items()}
        self.algorithms, self.objective = tuple(experiment.algorithms), experiment.first.objective_name
        self.seeds, self.target_gap = experiment.seeds, target_gap
        self._scorings = {name: problem.scoring() for name, problem in experiment.problems.items()}
        budget = experiment.budget
        limits = {
            "seconds": budget.time_limit,
            "generations": budget.generations,
            "evaluations": budget.evaluations,
        }
        self.budget = {unit: limit for unit, limit in limits.items() if limit is not None}
        self.unit = next(iter(self.budget))
        self._planned = len(self.instances) * len(self.algorithms) * len(self.seeds)
        self._given_notes: tuple[str, ...] = ()
        self._take(outcomes)

    def _take(self, outcomes: Iterable[Outcome]) -> None:
        by_key = {outcome.key: outcome for outcome in outcomes}
        self._found: Groups = {}
        for name in self.instances:
            for label in self.algorithms:
                keys = (Key(name, label, seed) for seed in self.seeds)
                if group := [by_key[key] for key in keys if key in by_key]:
                    self._found.setdefault(name, {})[label] = group
        self.objectives = next(iter(self._scorings.values())).objectives
        self.measures = tuple(SIGNS) if self.objectives else (self.objective,)
        self.measure, self._yardsticks = self.measures[0], {}
        for name in self.instances if self.objectives else ():
            runs = [run for group in self._found.get(name, {}).values() for run in group]
            self._yardsticks[name] = Yardstick(self.objectives, runs)
        self._judged = {measure: self._judged_by(measure) for measure in self.measures}

    def by(self, measure: str) -> "Study":
        """The same runs, ranked and tested by `measure`: for fronts, "hypervolume" or "igd_plus"."""
        if measure not in self.measures:
            raise unknown_name("measure", measure, self.measures)
        return self if measure == self.measure else self._changed(measure=measure)

    def join(self, rows: pd.DataFrame) -> "Study":
        """A study that also ranks the runs of another program, which are the `rows` of a frame.

        Its columns are `instance`, `algorithm`, `seed` and `cost`, or for fronts those of `points`. It may
        have `seconds`, `generations` and `evaluations`.
        """
        runs = outcomes_in(rows, self.instances, list(self.points)[len(Key._fields) :], self.budget)
        labels = list(dict.fromkeys(run.key.algorithm for run in runs))
        for label in set(labels) & set(self.algorithms):
            raise InputError(
                f"the study already has an algorithm {quoted(label)}; give the rows another name"
            )
        notes = (f"The runs of {label} come from another program, and are not checked." for label in labels)
        twin = self._changed(
            algorithms=(*self.algorithms, *labels),
            seeds=tuple(dict.fromkeys([*self.seeds, *(run.key.seed for run in runs)])),
            _planned=self._planned + len(runs),
            _given_notes=(*self._given_notes, *notes),
        )
        twin._take([*found_runs(self), *runs])
        return twin.by(self.measure)

    def _changed(self, **changes: Any) -> "Study":
        """A copy, without what was cached."""
        twin = copy.copy(self)
        twin.__dict__ = {name: it for name, it in vars(self).items() if not hasattr(Study, name)} | changes
        return twin

    def __repr__(self) -> str:
        sizes = (
            (len(self.instances), "instance"),
            (len(self.algorithms), "algorithm"),
            (len(self.seeds), "seed"),
        )
        return f"<Study of {', '.join(counted(*size) for size in sizes)}>"

    @cached_property
    def runs(self) -> pd.DataFrame:
        """A row per run. `cost` is NaN where it found no design, and `error` says what it raised.

        With an objective of your own there is `objective_calls`.
        A study of groupings also has `efficacy`, and one of fronts `hypervolume`, `igd_plus` and `points`.
        """
        rows = [(*run.key, *(getattr(run, name) for name in _RUN_FIELDS)) for run in self._outcomes()]
        runs = pd.DataFrame(rows, columns=[*Key._fields, *_RUN_FIELDS]).astype({"cost": float})
        if any(calls := [run.objective_calls for run in self._outcomes()]):
            runs[OBJECTIVE_CALLS] = pd.Series(calls, dtype=float)
        if self.objectives:
            for measure, with_no_front in ((HYPERVOLUME, 0.0), (IGD_PLUS, math.inf)):
                costs = pd.Series([run.cost for run in self.by(measure)._outcomes()], dtype=float)
                runs[measure] = (SIGNS[measure] * costs).fillna(with_no_front)
            runs = runs.assign(
                cost=self.sign * runs.cost, points=[len(run.points) for run in self._outcomes()]
            )
        return runs.assign(**next(iter(self._scorings.values())).columns)

    @cached_property
    def points(self) -> pd.DataFrame:
        """For fronts: a row for each point that a run ended with, and a column for each objective."""
        rows = [(*run.key, *point) for run in self._outcomes() for point in sorted(run.points)]
        taken, names = set(Key._fields), []
        for number, name in enumerate(self.objectives, 1):  # Two lambdas have one name.
            names.append(f"{name} ({number})" if name in taken else name)
            taken.add(name)
        return pd.DataFrame(rows, columns=[*Key._fields, *names])

    @cached_property
    def scales(self) -> pd.DataFrame:
        """For fronts: the `low` and `high` that the measures scale to 0 and 1, by instance and objective."""
        rows = [
            (name, *scale)
            for name, it in self._yardsticks.items()
            for scale in zip(self.objectives, it.low, it.high, strict=True)
        ]
        return pd.DataFrame(rows, columns=["instance", "objective", "low", "high"])

    @property
    def sign(self) -> int:
        """-1 where more of the measure is better, and else 1."""
        return SIGNS[self.measure] if self.objectives else 1

    @cached_property
    def convergence(self) -> pd.DataFrame:
        """A row for each time that a run found a cheaper feasible design."""
        rows = [
            (*run.key, *step[:3], self.sign * step.cost) for run in self._outcomes() for step in run.history
        ]
        return pd.DataFrame(rows, columns=[*Key._fields, "seconds", "generations", "evaluations", "cost"])

    @cached_property
    def best_known(self) -> dict[str, float | None]:
        """By instance, the study's best, or that of a design which ships with the package if it is lower."""
        costs = {
            name: [scoring.best_known, *(run.cost for run in self._outcomes(name))]
            for name, scoring in self._scorings.items()
        }
        least = {
            name: min((it for it in known if it is not None), default=None) for name, known in costs.items()
        }
        return {name: None if it is None else self.sign * it for name, it in least.items()}

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row per instance and algorithm, with the best first."""
        rows = []
        for name, groups in self._groups.items():
            places = statistics.places(list(self._tied_costs(name).values()))
            for place, label in sorted(zip(places, groups, strict=True), key=lambda pair: pair[0]):
                rows.append((name, label, place, *self._figures(name, groups[label])))
        return pd.DataFrame(rows, columns=["instance", "algorithm", "rank", *_FIGURES])

    @cached_property
    def tests(self) -> pd.DataFrame:
        """A row per instance and pair of algorithms. `first` is the one that ranks higher."""
        rows = []
        for name, ranked in self.summary.groupby("instance", sort=False).algorithm:
            costs = self._tied_costs(name)
            rows += [
                (name, *test) for test in statistics.pairwise_tests({label: costs[label] for label in ranked})
            ]
        return pd.DataFrame(rows, columns=["instance", *statistics.PairTest._fields])

    @cached_property
    def ranks(self) -> pd.DataFrame:
        """Friedman's mean rank of each algorithm over the instances, with the best first."""
        means = self._rank_table.mean().dropna().sort_values(kind="stable")
        return pd.DataFrame({"algorithm": means.index, "mean_rank": means.to_numpy()})

    @cached_property
    def friedman_p(self) -> float | None:
        """None with only one instance or one algorithm."""
        return statistics.friedman_p(self._rank_table.to_numpy(float))

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What a reader of the figures must know: missing runs, errors, warnings and small samples."""
        notes = []
        done, planned = len(self.runs), self._planned
        if done < planned:
            notes.append(f"The study was interrupted after {done:,} of {counted(planned, 'run')}.")
        errors = {run.key: run.error for run in self._outcomes() if run.error}
        for label, times in Counter(key.algorithm for key in errors).items():
            first = next(key for key in errors if key.algorithm == label)
            notes.append(
                f"{label} ended in an error in {counted(times, 'run')}, "
                f"first on {first.instance} with seed {first.seed}: {errors[first]}"
            )
        told = ((run.key.algorithm, warning) for run in self._outcomes() for warning in run.warnings)
        notes += [
            f"In {counted(times, 'run')} of {label}: {text}" for (label, text), times in Counter(told).items()
        ]
        return (*self._given_notes, *notes, *self._call_notes(), *self._sample_notes())

    def to_frame(self) -> pd.DataFrame:
        """A copy of `runs`."""
        return self.runs.copy()

    def best_design(self, instance: str) -> Any:
        """The best design, or grouping, that any run found for the instance of that name.

        In a study of fronts it is the `Front` of the points that no run dominates.
        """
        if instance not in self.instances:
            raise unknown_name("instance", instance, self.instances)
        if self.instances[instance] is None:
            raise InputError("a study that was opened from a file holds no designs")
        if self.objectives:
            return self._yardsticks[instance].front(self.instances[instance])
        best = min((run for run in self._outcomes(instance) if run.genes), key=_cost, default=None)
        return self._scorings[instance].decode(best.genes) if best else None

    def _judged_by(self, measure: str) -> Groups:
        if not self.objectives:
            return self._found
        return {
            name: {
                label: [self._yardsticks[name].judged(run, measure) for run in group]
                for label, group in groups.items()
            }
            for name, groups in self._found.items()
        }

    @property
    def _groups(self) -> Groups:
        """Here a lower cost is always better."""
        return self._judged[self.measure]

    def _outcomes(self, instance: str | None = None) -> list[Outcome]:
        names = self._groups if instance is None else [instance]
        return [run for name in names for group in self._groups.get(name, {}).values() for run in group]

    @cached_property
    def _rank_table(self) -> pd.DataFrame:
        table = self.summary.pivot(index="instance", columns="algorithm", values="rank")
        return table.reindex(columns=self.algorithms).dropna()

    def _tied_costs(self, instance: str) -> dict[str, list[float]]:
        """Each algorithm's costs, with those that differ only in the order of their sums made equal."""
        ties, level, levels = self._scorings[instance].ties, -math.inf, {}
        for cost in sorted(_costs(self._outcomes(instance))):
            levels[cost] = level = level if ties(level, cost) else cost
        return {
            label: [levels[cost] for cost in _costs(runs)] for label, runs in self._groups[instance].items()
        }

    def _figures(self, instance: str, group: list[Outcome]) -> tuple[Any, ...]:
        costs, best_known, ties = _costs(group), self.best_known[instance], self._scorings[instance].ties
        best_known = None if best_known is None else self.sign * best_known
        best, lower, median, upper, worst = statistics.quantiles(costs, [0, 0.25, 0.5, 0.75, 1]).tolist()
        spread = upper - lower if upper < math.inf else math.inf
        target = -math.inf if best_known is None else best_known + abs(best_known) * self.target_gap
        hits = [_first_hit(run, target, ties) for run in group]
        reached = sum(hit is not None for hit in hits)
        spent = sum(self._spent(run, hit) for run, hit in zip(group, hits, strict=True))
        return (
            *(len(group), costs.count(math.inf)),
            *(self.sign * cost for cost in (best, median, float(np.mean(costs)), worst)),
            spread,
            *(_gap(median, best_known, ties), reached / len(group), spent / reached if reached else math.inf),
        )

    def _spent(self, run: Outcome, hit: Improvement | None) -> float:
        """Until the target, or else until the end. A run that raised is charged its whole budget."""
        if hit:
            return getattr(hit, "generation" if self.unit == "generations" else self.unit)
        return self.budget[self.unit] if run.error else getattr(run, self.unit)

    def _call_notes(self) -> Iterable[str]:
        if "evaluations" not in self.budget or OBJECTIVE_CALLS not in self.runs:
            return
        calls = self.runs.groupby("algorithm")[OBJECTIVE_CALLS].median()
        if calls.max() > _UNEQUAL_CALLS * calls.min():
            yield (
                f"Equal evaluations are not equal work here: a median run called the objective "
                f"{calls.max():,.0f} times in {calls.idxmax()}, and {calls.min():,.0f} in {calls.idxmin()}. "
                "A time limit is fairer."
            )

    def _sample_notes(self) -> Iterable[str]:
        if self.tests.empty:
            return
        seeds, needed = int(self.summary.runs.min()), statistics.seeds_needed(len(self.algorithms))
        if seeds < needed:
            yield (
                f"Too few seeds: with {seeds}, no difference can be significant. "
                f"It takes at least {needed} for {len(self.algorithms)} algorithms."
            )
        elif seeds < _AMPLE_SEEDS:
            yield f"Few seeds: with {seeds}, only a very large difference can be significant."
        if self.friedman_p is not None and len(self._rank_table) < _AMPLE_INSTANCES:
            yield f"Few instances: with {len(self._rank_table)}, the test across them is only a rough guide."


def found_runs(study: Study) -> list[Outcome]:
    """As they ended, before any was measured against the others."""
    return [run for groups in study._found.values() for group in groups.values() for run in group]


def with_notes(study: Study, saved: Iterable[str]) -> Study:
    """Keeps the saved notes that its runs alone would not give, such as that some are missing."""
    whole = study._changed(_planned=len(study.runs))
    return whole._changed(_given_notes=tuple(note for note in saved if note not in whole.notes))


def _cost(run: Outcome) -> float:
    return math.inf if run.cost is None else run.cost


def _costs(group: Iterable[Outcome]) -> list[float]:
    return list(map(_cost, group))


def _first_hit(run: Outcome, target: float, ties: Ties) -> Improvement | None:
    return next((step for step in run.history if step.cost <= target or ties(step.cost, target)), None)


def _gap(cost: float, best_known: float | None, ties: Ties) -> float:
    if best_known is not None and ties(cost, best_known):
        return 0.0
    return (cost - best_known) / abs(best_known) if best_known else math.inf

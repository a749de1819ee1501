"""One run of any problem, from its request to its answer."""

import dataclasses
import secrets
from collections import Counter
from contextlib import closing, nullcontext, suppress
from typing import Any

from deap_cells.kernels.stopping import Watch, watched_by
from deap_cells.model.checks import check_call
from deap_cells.model.errors import InputError, located
from deap_cells.model.runs import OBJECTIVE_CALLS, Run
from deap_cells.search import checkpoint as checkpoints
from deap_cells.search.bar import Bar, progress_bar
from deap_cells.search.budget import Clock
from deap_cells.search.evolution import Evolution
from deap_cells.search.identity import digest, digest_of
from deap_cells.search.instrumenting import restoring
from deap_cells.search.maps import SendOnce
from deap_cells.search.outside import OutsideEvolution
from deap_cells.search.problem import Problem, Tracker
from deap_cells.search.request import Request
from deap_cells.search.snapshot import restore, snapshot
from deap_cells.storage.files import check_writable

_SECONDS_BETWEEN_SAVES = 0.5


def run(problem: Problem, request: Request) -> Any:
    """Returns the problem's answer. Ctrl-C, and any other exception, carries the one so far."""
    if request.progress is True:
        with progress_bar(problem.instance.name) as bar:
            return run(problem, dataclasses.replace(request, progress=bar))
    request, saved = _settled(problem, request)
    if (answer := problem.solve_directly(request)) is not None:
        return answer
    search = _Search(problem, request, saved)
    try:
        return search.answer(search.to_the_end())
    except KeyboardInterrupt:
        if (answer := search.answer("interrupted")) is None:
            raise
        raise _carrying(problem.interruption(answer), problem.answer_name, answer) from None
    except (Exception, SystemExit) as error:
        if search.best and any(search.best.histories):
            _carrying(error, problem.answer_name, search.answer("error"))
            error.add_note(f"The best answer so far is in this exception's `{problem.answer_name}`.")
        raise


def _carrying(error: BaseException, name: str, answer: Any) -> BaseException:
    with suppress(AttributeError):
        if isinstance(getattr(error, name, answer), type(answer)):  # It may have a field of that name.
            setattr(error, name, answer)
    return error


def _settled(problem: Problem, request: Request) -> tuple[Request, checkpoints.Checkpoint | None]:
    algorithm, seed = problem.algorithm(request.algorithm, request.options), request.seed
    if algorithm.is_outside and request.checkpoint:
        raise InputError(f"{algorithm.name} keeps its own loop, and so cannot be resumed from a checkpoint")
    if request.budget.target is not None:
        problem.check_target(request.budget.target)
    start = [] if request.start is None else problem.strings_of(request.start)
    saved = checkpoints.load(request.checkpoint) if request.checkpoint else None
    if saved and saved.identity.algorithm == algorithm.name:
        algorithm, options = problem.as_saved(algorithm, checkpoints.options_in(saved.identity.options))
        saved = saved.with_options(options)
    if seed is None:
        seed = saved.identity.seed if saved else secrets.randbelow(10**9)
    return dataclasses.replace(request, algorithm=algorithm, options=None, seed=int(seed), start=start), saved


class _Search:
    """Holds all that is known so far, so that a run has an answer however it ends."""

    def __init__(self, problem: Problem, request: Request, saved: checkpoints.Checkpoint | None) -> None:
        self._problem, self._request, self._saved, self._next_save = problem, request, saved, 0.0
        self._seed = int(request.seed or 0)
        self._counters: Counter[str] = Counter(saved.state.counters if saved else ())
        self._uncounted: Counter[str] = Counter()
        self._evolution: Evolution | None = None
        self._watch = Watch(Clock(None))
        self.best: Tracker | None = None

    def to_the_end(self) -> str:
        """Returns why it stopped."""
        problem, request, saved = self._problem, self._request, self._saved
        if request.checkpoint:
            self._identity = self._identify()
            check_writable(request.checkpoint)
            if saved:
                checkpoints.check_match(saved.identity, self._identity, request.checkpoint)
        clock = Clock(request.budget.time_limit, problem.prepare() + (saved.state.seconds if saved else 0.0))
        self._watch = watch = Watch(clock)
        with watched_by(watch):
            recipe = problem.recipe_of_any(request.algorithm, self._seed)
            own: dict[str, Any] = {
                "time_limit": problem.default_time_limit,
                "patience": request.own_patience or recipe.patience,
            }
            budget = request.budget.or_else(dataclasses.replace(recipe.own_budget, **own))
            clock.time_limit = budget.time_limit
            with restoring(recipe.toolbox):
                self.best = best = problem.tracker(recipe)
                self._uncounted = best.counters.copy()
                kind = OutsideEvolution if request.algorithm.is_outside else Evolution
                self._evolution = kind(recipe, self._seed, budget, clock, watch, best)
                return best.obstacle or self._evolve(self._evolution)

    def _evolve(self, evolution: Evolution) -> str:
        request = self._request
        with (
            closing(request.partner) if request.partner else nullcontext(),
            evolution.on(request) as task_map,
        ):
            if self._saved:
                with located(f"{request.checkpoint}: not a usable checkpoint, and left as it is"):
                    restore(self._saved.state, evolution)
                self._uncounted = evolution.best.counters.copy()
                self._watch.take_calls()
            else:
                evolution.start(request.start)
            reason = evolution.run(lambda reason: self._between_generations(evolution, reason))
            if request.partner:
                request.partner.finish()
        if isinstance(task_map, SendOnce):
            self._counters["processes"] = len(task_map.processes)
        return reason

    def answer(self, stop_reason: str) -> Any:
        evolution, settings = self._evolution, self._request.settings()
        best = self.best or self._problem.tracker(None)
        spent = evolution.moment if evolution else (0.0, 0, 0)
        if evolution and evolution.recipe.follows_workers:
            settings["options"]["children"] = evolution.children
        counts = self._counts(best)
        name, counts = self._request.algorithm.name, counts if any(counts.values()) else {}
        return self._problem.answer(best, Run(name, self._seed, settings, stop_reason, *spent, counts))

    def _counts(self, best: Tracker) -> dict[str, int]:
        if calls := self._watch.take_calls():
            self._counters[OBJECTIVE_CALLS] += calls
        counts = self._counters.copy()
        counts.update(best.counters)
        counts.subtract(self._uncounted)
        return dict(counts)

    def _between_generations(self, evolution: Evolution, stop_reason: str | None) -> None:
        request, clock, began = self._request, evolution.clock, evolution.clock.seconds
        if (request.checkpoint or request.so_far) and (stop_reason or began >= self._next_save):
            if request.checkpoint:
                state = snapshot(evolution, self._counts(evolution.best))
                checkpoints.save(checkpoints.Checkpoint(self._identity, state), request.checkpoint)
            if request.so_far:
                with watched_by(None):
                    request.so_far(self.answer("interrupted"))
            # Saving a large population must not take over the run.
            self._next_save = began + max(_SECONDS_BETWEEN_SAVES, 20 * (clock.seconds - began))
        if isinstance(request.progress, Bar):
            request.progress.show(
                evolution.budget.share_spent(*evolution.moment), f"generation {evolution.generation:,}"
            )
        elif request.progress:
            arguments = evolution.best.progress(clock.seconds, evolution.generation)
            if not evolution.generation:
                check_call("progress", request.progress, len(arguments))
            with watched_by(None):
                request.progress(*arguments)

    def _identify(self) -> checkpoints.RunIdentity:
        problem, algorithm, starts = self._problem, self._request.algorithm, self._request.start
        return checkpoints.RunIdentity(
            problem.instance.fingerprint,
            algorithm.name,
            checkpoints.options_text(algorithm.options),
            digest(starts if starts[1:] else starts[0]) if starts else "",
            self._seed,
            problem.objective_name,
            digest_of(problem.own_functions),
            algorithm.digest(),
        )

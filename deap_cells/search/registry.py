"""The table of named algorithms, and their options."""

import inspect
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from deap_cells.model.errors import InputError, unknown_name
from deap_cells.model.instance import Instance
from deap_cells.model.objectives import Objective, total_cost
from deap_cells.model.wording import quoted
from deap_cells.operators.seeding import seeded
from deap_cells.search.algorithms import builtin, grouping
from deap_cells.search.algorithms.memetic import FORMER_DEFAULTS, memetic
from deap_cells.search.budget import Budget
from deap_cells.search.plugins import import_object
from deap_cells.search.recipe import Recipe

Builder = Callable[..., Recipe]

EXACT = "exact"


def _exact(instance: Instance, warm_start: bool = True) -> Recipe:
    """Proves optima and bounds, by branch and price or on HiGHS. It starts from a short memetic search."""
    raise InputError("exact is not an evolutionary algorithm, and has no recipe")


def check_exact_can_take(budget: Budget, objective: Objective | None, checkpoint: object = None) -> None:
    if checkpoint or budget != Budget(budget.time_limit):
        raise InputError("exact takes a time limit, but no generations, evaluations or checkpoint")
    if objective not in (None, total_cost):
        raise InputError("exact solves a linear programme of the total cost, and so takes no other objective")


_BUILDERS: dict[str, Builder] = {**builtin.BUILDERS, EXACT: _exact}


@dataclass(frozen=True)
class Algorithm:
    """A builder of recipes, with a value for each of its options. The user chose those that are `given`."""

    name: str
    builder: Builder
    options: Mapping[str, Any]
    given: frozenset[str] = field(default=frozenset(), compare=False)

    @property
    def description(self) -> str:
        return " ".join((inspect.getdoc(self.builder) or "").split("\n\n")[0].split())

    @property
    def takes_objective(self) -> bool:
        return "objective" in inspect.signature(self.builder).parameters

    def saved_options(self, text: str) -> dict[str, Any]:
        """From their JSON. Those from before `memetic` had `mutpb` gain the values that held then."""
        saved = json.loads(text)
        return saved if "mutpb" in saved else self._former_defaults | saved

    def as_saved(self, saved: Mapping[str, Any]) -> "Algorithm":
        """For going on with saved work: an option that is not given keeps its former default."""
        former = self._former_defaults.items()
        kept = {name: it for name, it in former if name not in self.given and saved.get(name) == it}
        return replace(self, options={**self.options, **kept})

    @property
    def _former_defaults(self) -> dict[str, Any]:
        return FORMER_DEFAULTS if self.builder is memetic else {}

    def recipe(self, instance: Instance, seed: int = 0, objective: Objective | None = None) -> Recipe:
        """A builder that has a parameter `objective` is given the run's."""
        options = dict(self.options)
        if self.takes_objective and (objective or "objective" not in options):
            options["objective"] = objective or total_cost
        with seeded(f"{seed}/builder"):
            recipe = self.builder(instance, **options)
        if not isinstance(recipe, Recipe):
            raise InputError(f"algorithm {self.name} returned {type(recipe).__name__}, not a Recipe")
        return recipe


def register_algorithm(name: str, builder: Builder) -> None:
    """Give a `name` to a function `builder(instance, option=default, ...)` that returns a Recipe."""
    if not name or set(name) & set(":,()= "):
        raise InputError(f"an algorithm's name cannot be empty, or hold any of ':,()= ': {quoted(name)}")
    if name in builtin.BUILDERS or name == EXACT:
        raise InputError(f"{name} is a built-in algorithm; choose another name")
    _BUILDERS[name] = builder


def known_algorithms() -> list[Algorithm]:
    return [find_algorithm(name) for name in _BUILDERS]


def find_algorithm(
    choice: str | Builder | Algorithm, options: Mapping[str, Any] | None = None, *, for_grouping: bool = False
) -> Algorithm:
    """Resolve a name, `module:object` or a builder. Text may end in options: `paper(p_reg=0.2)`."""
    if isinstance(choice, Algorithm):
        name, builder, given = choice.name, choice.builder, dict(choice.options)
    elif isinstance(choice, str):
        name, given = _split_options(choice)
        builders = _grouping_builders() if for_grouping else _BUILDERS
        if name not in builders and ":" not in name:
            raise unknown_name("algorithm for efficacy" if for_grouping else "algorithm", name, builders)
        builder = builders.get(name) or import_object(name)
    else:
        name, builder, given = getattr(choice, "__name__", type(choice).__name__), choice, {}
    parameters = list(inspect.signature(builder).parameters.values())[1:]
    defaults = {item.name: item.default for item in parameters if item.default is not item.empty}
    given |= options or {}
    for option, value in given.items():
        if option not in defaults:
            raise unknown_name(f"option of {name}", option, defaults)
        if isinstance(defaults[option], bool) and not isinstance(value, bool):
            raise InputError(f"{option} must be true or false, not {quoted(value)}")
    chosen = choice.given | set(options or ()) if isinstance(choice, Algorithm) else frozenset(given)
    return Algorithm(name, builder, defaults | given, chosen)


def _grouping_builders() -> dict[str, Builder]:
    own = {name: it for name, it in _BUILDERS.items() if name not in builtin.BUILDERS and name != EXACT}
    return grouping.BUILDERS | own


def parse_options(settings: list[str]) -> dict[str, Any]:
    """Read `name=value` pairs. A value is a number, true, false or null if it can be, and else text."""
    options = {}
    for setting in settings:
        name, equals, text = map(str.strip, setting.partition("="))
        if not equals:
            raise InputError(f"an option is written name=value, not {quoted(setting)}")
        options[name] = _value_of(text)
    return options


def _value_of(text: str) -> Any:
    for parse in (int, float, lambda word: json.loads(word.lower().replace("none", "null"))):
        try:
            return parse(text)
        except ValueError:
            continue
    return text


def _split_options(choice: str) -> tuple[str, dict[str, Any]]:
    name, bracket, rest = choice.strip().partition("(")
    if bracket and not rest.endswith(")"):
        raise InputError(f"algorithm {quoted(choice)} lacks its closing bracket")
    return name.strip(), parse_options([item for item in rest[:-1].split(",") if item.strip()])

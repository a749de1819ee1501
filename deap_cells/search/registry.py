"""An algorithm with its options, found by its name among a problem's own and those that users register."""

import inspect
import json
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from deap_cells.model.checks import check_type
from deap_cells.model.errors import InputError, unknown_name
from deap_cells.model.wording import quoted, without_addresses
from deap_cells.operators.seeding import seeded
from deap_cells.search.identity import digest_of
from deap_cells.search.plugins import import_object
from deap_cells.search.recipe import Recipe
from deap_cells.storage.documents import plain

Builder = Callable[..., Recipe]

REGISTERED: dict[str, Builder] = {}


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
    def parameters(self) -> Mapping[str, inspect.Parameter]:
        return inspect.signature(self.builder).parameters

    @property
    def is_outside(self) -> bool:
        """Whether it is no builder, but a function that keeps its own loop."""
        names = list(self.parameters)
        return names[:1] == ["evaluate"] or names[1:3] == ["bounds", "budget"]

    def digest(self) -> str:
        """Of what its name and the text of its options do not show."""
        return digest_of(filter(callable, self.options.values()), self.builder)

    def recorded_options(self) -> dict[str, Any]:
        """As JSON can hold them. What it cannot, such as a function, stands as its `repr`."""
        return {
            name: _recorded(plain(value))
            for name, value in self.options.items()
            if value is not None or self.parameters[name].default is not None
        }

    def recipe(self, instance: Any, seed: int = 0, **of_the_run: Any) -> Recipe:
        """The builder is given those keywords `of_the_run` that it has a parameter for."""
        builder = self.with_options(1, **of_the_run)
        with seeded(f"{seed}/builder"):
            recipe = builder(instance)
        if not isinstance(recipe, Recipe):
            raise InputError(f"algorithm {self.name} returned {type(recipe).__name__}, not a Recipe")
        if not hasattr(recipe.toolbox, "evaluate"):
            raise InputError(f"the Recipe of algorithm {self.name} needs a toolbox that has `evaluate`")
        return recipe

    def with_options(self, arguments: int, **of_the_run: Any) -> Callable[..., Any]:
        """Its function, which still takes that many positional arguments."""
        options = {**self.options, **{name: it for name, it in of_the_run.items() if name in self.parameters}}
        try:
            inspect.signature(self.builder).bind(*[None] * arguments, **options)
        except TypeError as error:
            wanted = "evaluate, bounds, budget" if self.is_outside else "an instance"
            raise InputError(f"algorithm {self.name} must take {wanted} and options: {error}") from None
        return partial(self.builder, **options)


def _recorded(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_recorded, value))
    if isinstance(value, dict) and all(isinstance(key, str) for key in value):
        return {key: _recorded(item) for key, item in value.items()}
    is_plain = isinstance(value, int | str | None) or (isinstance(value, float) and math.isfinite(value))
    return value if is_plain else without_addresses(repr(value))


def find_algorithm(
    choice: str | Builder | Algorithm,
    options: Mapping[str, Any] | None,
    built_in: Mapping[str, Builder],
    kind: str = "algorithm",
) -> Algorithm:
    """Resolve a name, `module:object` or a builder. Text may end in options: `paper(p_reg=0.2)`."""
    if isinstance(choice, Algorithm):
        name, builder, given = choice.name, choice.builder, dict(choice.options)
    elif isinstance(choice, str):
        name, given = _split_options(choice)
        default = next(iter(built_in))
        builders = {**built_in, **REGISTERED, default: built_in[default]}
        if name not in builders and ":" not in name:
            raise unknown_name(kind, name, builders)
        builder = builders.get(name) or import_object(name)
    else:
        check_type("an algorithm", choice, Callable, "a name or a function that returns a Recipe")
        name, builder, given = getattr(choice, "__name__", type(choice).__name__), choice, {}
    parameters = list(inspect.signature(builder).parameters.values())[1:]
    defaults = {item.name: item.default for item in parameters if item.default is not item.empty}
    given |= options or {}
    for option, value in given.items():
        if option not in defaults:
            raise unknown_name(f"option of {name}", option, defaults)
        if isinstance(defaults[option], bool) and not isinstance(plain(value), bool):
            raise InputError(f"{option} must be true or false, not {quoted(value)}")
    chosen = choice.given | set(options or ()) if isinstance(choice, Algorithm) else frozenset(given)
    return Algorithm(name, builder, defaults | given, chosen)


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

"""What all HTML pages share. A page has no script and loads nothing."""

import functools
import re
from collections.abc import Callable, Hashable
from typing import Any

import jinja2
from markupsafe import Markup

from deap_cells import __version__
from deap_cells.model.wording import amount, counted, printable
from deap_cells.report.wording import money, percent, place_name, rough, shortened, shown

_FLAGS = re.compile(r" ?\((?:a column|--)[^()]*(?:\([^()]*\)[^()]*)*\)")


def rendered_page(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(values)


def inline_chart(figure: Any) -> Markup:
    """matplotlib escapes the text in it."""
    from deap_cells.report.figures import rendered

    drawing = rendered(figure, "svg").decode()
    return Markup(drawing[drawing.index("<svg") :])


def _sentence(text: str) -> str:
    """Without its hints at command-line flags, which mean nothing to a page's reader."""
    plain = _FLAGS.sub("", text)
    return plain[:1].upper() + plain[1:]


@functools.lru_cache(maxsize=2**14)
def _remembered(macro: Callable[..., Markup], *arguments: Hashable) -> Markup:
    """For a macro of an imported template, which sees only its arguments. A drag changes few of its calls."""
    return macro(*arguments)


@functools.cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        # The shared templates go by their names, and a problem's own by their paths in the package.
        loader=jinja2.ChoiceLoader(
            [jinja2.PackageLoader("deap_cells", it) for it in ("report/templates", "")]
        ),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters.update(
        amount=amount,
        money=money,
        coordinate="{:.6g}".format,
        remembered=_remembered,
        rough=rough,
        sentence=_sentence,
        counted=counted,
        percent=percent,
        shortened=shortened,
        shown=shown,
    )
    environment.globals.update(version=__version__, place_name=place_name)
    return environment

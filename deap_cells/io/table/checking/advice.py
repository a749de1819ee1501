"""Word a table's doubts as one refusal, which ends with the command that settles them all."""

import shlex
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from deap_cells.io.options import ReadOptions, is_path, listed
from deap_cells.io.table.finding.table import Table
from deap_cells.io.table.roles.headers import Header, bare_name
from deap_cells.io.table.values.context import Context
from deap_cells.model.errors import InputError
from deap_cells.model.wording import quoted

ROLE, HEADER = "ROLE", "HEADER"
_MOST_TRIALS, _MOST_SHOWN = 4, 16


class Doubt(NamedTuple):
    """`columns` are the (role, column) that would settle it, and `options` any further ones, in capitals.

    Unless both header and values tell, the column is None, or the role is ROLE. The command then fails until
    the user has filled it in, rather than misread.
    """

    words: str
    columns: Sequence[tuple[str, int | None]] = ()
    options: Sequence[str] = ()


class Advice(NamedTuple):
    """The doubts of one table, in words. `shown` are its columns, if one is to be chosen among them."""

    heading: str
    words: list[str]
    columns: list[tuple[str, str]]
    options: list[str]
    shown: str


class UnsettledError(InputError):
    def __init__(self, advice: Sequence[Advice], context: Context, afterwards: str = "") -> None:
        self.advice, self.context = advice, context
        pairs = dict.fromkeys(pair for it in advice for pair in it.columns)
        settled = {role for role, name in pairs if name != HEADER}
        self.columns = [(role, name) for role, name in pairs if name != HEADER or role not in settled]
        options = [word for it in advice for word in it.options]
        self.is_open = bool(options) or any(role == ROLE or name == HEADER for role, name in self.columns)
        named = [word for role, name in self.columns for word in ("--column", f"{role}={name}")]
        source = str(context.source) if is_path(context.source) else "FILE"
        command = shlex.join(["deap-cells", "check", source, *context.options.flags(), *named, *options])
        said = [*(f"{it.heading}: {'; '.join(it.words)}" for it in advice), afterwards]
        lead = "Fill in the capitals, and run" if self.is_open else "If that is right, run"
        lead = "Mend that, and run" if afterwards else lead
        shown = dict.fromkeys(it.shown for it in advice)
        super().__init__(". ".join(filter(None, [*said, *shown, f"{lead}: {command}"])))

    def followed_by(self, read: Callable[[ReadOptions], object]) -> "UnsettledError":
        """Try the command, so that one refusal names all that is open, and promises no more than is true."""
        error = self
        for _ in range(_MOST_TRIALS):
            try:
                read(error._trial_options())
            except UnsettledError as further:
                known = {words for it in error.advice for words in it.words}
                new = [
                    it._replace(words=[own for own in it.words if own not in known]) for it in further.advice
                ]
                if any(it.words for it in new):
                    error = UnsettledError([*error.advice, *(it for it in new if it.words)], self.context)
                    continue
            except InputError as fault:
                if not error.is_open:
                    return UnsettledError(error.advice, self.context, f"Beyond that, {fault}")
            break
        return error

    def _trial_options(self) -> ReadOptions:
        columns = {role: listed(names) for role, names in (self.context.options.columns or {}).items()}
        for role, name in self.columns:
            if name != HEADER:
                columns.setdefault("ignore" if role == ROLE else role, []).append(name)
        return replace(self.context.options, columns=columns)


def advice_on(table: Table, form: str, doubts: Sequence[Doubt], context: Context) -> Advice:
    pairs = [pair for doubt in doubts for pair in doubt.columns]
    return Advice(
        table.at(f"the header in row {table.header_row}, read as {form}"),
        [doubt.words for doubt in doubts],
        [
            (role, HEADER if at is None else reference(table.headers[at], context.headers))
            for role, at in pairs
        ],
        [word for doubt in doubts for word in doubt.options],
        shown_columns(table) if any(at is None for _, at in pairs) else "",
    )


def refusal(table: Table, form: str, doubts: Sequence[Doubt], context: Context) -> InputError:
    return UnsettledError([advice_on(table, form, doubts, context)], context)


def shown_columns(table: Table) -> str:
    """Each with a few of its values. Those with no role come first, since few can be shown."""
    columns = [at for at, header in enumerate(table.headers) if header.text]
    chosen = sorted(sorted(columns, key=lambda at: bool(table.headers[at].role))[:_MOST_SHOWN])
    shown = (f"{quoted(table.headers[at].text)} ({few_of(table.cells(at))})" for at in chosen)
    more = f" and {len(columns) - len(chosen):,} more" if columns[_MOST_SHOWN:] else ""
    return f"The columns are {', '.join(shown)}{more}"


def few_of(texts: Iterable[str]) -> str:
    own = [text if len(text) < 22 else f"{text[:12]}...{text[-6:]}" for text in dict.fromkeys(texts) if text]
    return " | ".join(own[:3]) or "blank"


def reference(header: Header, every: Sequence[Header]) -> str:
    """The shortest name that means this column, and none in any other table."""
    namesakes = {(it.scope, it.letter) for it in every if bare_name(it.text) == bare_name(header.text)}
    is_plain = header.text.isprintable() and 0 < len(header.text) < 60 and header.text[0] not in "@'\""
    if is_plain and header.text != HEADER and sum(scope == header.scope for scope, _ in namesakes) < 2:
        return header.text if len(namesakes) < 2 else f"{header.scope}!{header.text}"
    is_alone = all(it.scope == header.scope for it in every)
    return f"@{header.letter}" if is_alone else f"{header.scope}!@{header.letter}"

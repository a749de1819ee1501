"""How a node of the tree is split, where its linear programme's solution is no design."""

from collections.abc import Iterator

import numpy as np

from deap_cells.exact.partition.formulation import Formulation
from deap_cells.exact.partition.master import Solution
from deap_cells.exact.partition.restrictions import Restrictions, lists_together
from deap_cells.model.arrays import Floats

_WHOLE = 1e-5


Split = list[Restrictions]


def branches_of(form: Formulation, node: Restrictions, solution: Solution) -> Split:
    """Two nodes that between them hold every design of this one, or none if nothing is left to decide."""
    least, most = node.least[-1], node.most[-1]
    if least < most:  # Fewer cells are each larger, so this pays even at a whole count.
        return _split(node, -1, np.clip(np.floor(solution.counts[-1] + _WHOLE), least, most - 1))
    kinds = (_on_counts, _on_plans, _on_sendings, _on_pairs, _on_what_is_relaxed)
    return next((split for kind in kinds for split in kind(form, node, solution)), [])


def _split(node: Restrictions, which: int, count: float) -> Split:
    """At most that count, or more."""
    least, most = node.least.copy(), node.most.copy()
    least[which], most[which] = count + 1, count
    return [node._replace(least=least), node._replace(most=most)]


def _doubt(shares: Floats) -> Floats:
    """How far each is from a whole number, or 0 if rounding explains that."""
    distance = np.abs(shares - shares.round())
    return distance * (distance > _WHOLE)


def _greatest_first(stakes: Floats) -> Iterator[list[int]]:
    """The indices of those above 0."""
    return iter(np.argwhere(stakes)[np.argsort(-stakes[stakes > 0], kind="stable")].tolist())


def _on_counts(form: Formulation, node: Restrictions, solution: Solution) -> Iterator[Split]:
    for (which,) in _greatest_first(_doubt(solution.counts) * (1 + np.r_[form.price, form.buying_cost, 0])):
        yield _split(node, which, np.floor(solution.counts[which]))


def _on_pairs(form: Formulation, node: Restrictions, solution: Solution) -> Iterator[Split]:
    """Whether two parts share a cell."""
    has, weights = form.cells.has(solution.cells), np.sqrt(np.abs(solution.duals.parts) + 1e-9)
    for one, other in _greatest_first(
        np.triu(_doubt(has.T * solution.weights @ has), 1) * np.outer(weights, weights)
    ):
        if not any(rule[:2] == (one, other) for rule in node.rules):
            yield [node._replace(rules=(*node.rules, (one, other, it))) for it in (True, False)]


def _on_sendings(form: Formulation, node: Restrictions, solution: Solution) -> Iterator[Split]:
    """Whether a part's work on a type is sent out. If so, it is not bought."""
    plans, work = solution.cells[:, : form.parts], form.cells.of_plans
    is_sent = (
        (work.users[plans] > 0)
        & form.cells.has(solution.cells)[..., None]
        & (form.cells.copies(solution.cells) == 0)[:, None]
    )
    shares = np.tensordot(solution.weights, is_sent, 1)
    costs = (work.moving[plans] * is_sent).max(axis=0, initial=0)
    for part, machine in _greatest_first(_doubt(shares) * (1e-9 + costs)):
        if not any(it[:2] == (part, machine) for it in node.sendings):
            made = _split(node, form.types + part, 0)[1]
            yield [it._replace(sendings=(*node.sendings, (part, machine, it is made))) for it in (made, node)]


def _on_plans(form: Formulation, node: Restrictions, solution: Solution) -> Iterator[Split]:
    """Whether a part has a certain plan, where it has several."""
    row, part = np.nonzero(form.cells.has(solution.cells))
    owner = form.cells.problem.plan_part
    shares = np.bincount(solution.cells[row, part], solution.weights[row], len(owner)).astype(float)
    has_several = np.bincount(owner, shares > 0)[owner] > 1
    stakes = (1e-9 + _doubt(shares) * np.abs(solution.duals.parts[owner])) * has_several * (shares > 0)
    for (plan,) in _greatest_first(stakes):
        others = set(np.flatnonzero(owner == owner[plan]).tolist()) - {plan}
        yield [node._replace(banned=(*node.banned, *it)) for it in (others, [plan])]


def _on_what_is_relaxed(form: Formulation, node: Restrictions, solution: Solution) -> Iterator[Split]:
    """A type in use needs a copy even with no load, and a part that is made must keep its rules."""
    is_missing = form.cells.work(solution.cells)[0].any(axis=0) & (solution.counts[: form.types] < 0.5)
    listed = [form.types + part for it in lists_together(form.instance) for part in it]
    for which in (*np.flatnonzero(is_missing), *listed):
        if node.least[which] == 0 < node.most[which]:
            yield _split(node, which, 0)

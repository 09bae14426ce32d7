"""A traced rule as Horn clauses at one pair of biases, for Z3's Spacer. The argument is FILE::NAME.

The pair is 1/4 and 1/2, or the ends of the set that the rule pins.

`back` holds of the nodes that can be built from the target, and `forth` of those that a walk from the source
meets. Each clause has the formulas of the kernel's own induction step.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence

import z3

from pbverify.catalogue import find_claims
from pbverify.model.bias import BiasSet
from pbverify.proof.rule_theorem import theorem_of
from pbverify.proof.theorem import Theorem
from pbverify.trusted.constraints import SomeEntry, SomeExit
from pbverify.trusted.kernel import Neighbourhood
from pbverify.trusted.places import Vertex
from pbverify.trusted.substitution import substitute, variables
from pbverify.trusted.terms import Formula, Printer, and_, implies, not_

BIASES = BiasSet.parse("1/4,1/2")


def clauses(theorem: Theorem, biases: BiasSet) -> Iterator[str]:
    kb, kmin = 1 / biases.min, 1 / biases.max
    rules = [rule for rule in theorem.essential if not isinstance(rule, SomeEntry)]
    entries = [rule for rule in theorem.essential if isinstance(rule, SomeEntry)][-1:]  # the way she came
    onward = SomeExit(lambda v: True, lambda e: and_(*(implies(x.when(e.head), x.holds(e)) for x in entries)))
    near, moving = (Neighbourhood(rules + more, forward=False) for more in ([], [onward]))
    names = variables(and_(*moving.formulas(), *(goal.at(near.node) for goal in theorem.goals)))
    state = {
        name.replace("@v", "@{}"): is_flag
        for name, is_flag in sorted(names.items())
        if name.partition("@")[2] in ("", "v") and name.partition("@")[0] not in ("k", "kb", "kmin")
    }
    sorts = {name: "Bool" if is_flag else "Real" for name, is_flag in state.items()}
    yield from (f"(declare-fun {name} ({' '.join(sorts.values())}) Bool)" for name in ("back", "forth"))

    def holds(name: str, node: Vertex) -> str:
        return f"({name} {' '.join(field.format(node.label) for field in state)})"

    def clause(at: Neighbourhood, given: Sequence[str], extra: Formula, head: str) -> Iterator[str]:
        for k in (kb, kmin) if theorem.local_biases else (kmin,):
            values = {"kb": kb, "kmin": kmin, "k": k} | {f"k@{v.label}": k for v in at.nodes}
            printer = Printer()
            body = printer.formula(substitute(and_(*at.formulas(), extra), values))
            bound = printer.sorts | {f.format(v.label): sort for v in at.nodes for f, sort in sorts.items()}
            listed = " ".join(f"({name} {sort})" for name, sort in bound.items())
            yield f"(assert (forall ({listed}) (=> (and {body} {' '.join(given)}) {head})))"

    v, later = near.node, [holds("back", w) for w in near.assumed]
    yield from clause(near, [], v.target, holds("back", v))
    yield from clause(near, later, True, holds("back", v))
    yield from clause(near, later, v.source, holds("forth", v))
    before = [holds("forth", v), *(holds("back", w) for w in moving.assumed)]
    yield from clause(moving, before, True, holds("forth", moving.assumed[-1]))
    fails = not_(and_(*(goal.at(v) for goal in theorem.goals)))
    yield from clause(near, [holds("forth", v), *later], fails, "false")


if __name__ == "__main__":
    (claim,) = find_claims(sys.argv[1:])
    solver = z3.SolverFor("HORN")
    solver.from_string("\n".join(clauses(theorem_of(claim.judge.rule), claim.biases or BIASES)))
    print({"sat": "proved", "unsat": "a derivation of failure", "unknown": "gave up"}[str(solver.check())])

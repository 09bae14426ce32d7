"""Proof.lean for a proved rule: its constraints, each with its source, and a certificate for each lemma."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from pbverify.export.certificate import Known, Split, Sum, certificates, normal
from pbverify.export.hypotheses import PRESENT, Hypothesis, arc, promise
from pbverify.export.lean.statement import ARRIVAL, OPERATIONS, Statement, listed, without_power
from pbverify.export.worker import NotExported
from pbverify.proof.rule_theorem import is_spare
from pbverify.proof.theorem import Theorem
from pbverify.trusted import constraints as c
from pbverify.trusted import goals, prelude
from pbverify.trusted import tree as t
from pbverify.trusted.lower import TAKEN, flag_of
from pbverify.trusted.places import Arc, Template, Vertex, any_edge
from pbverify.trusted.substitution import variables
from pbverify.trusted.terms import Atom, Formula, Term, implies

_FIRST = ("kb", "kmin", "k", PRESENT)  # the fields that Lean numbers itself
_PLACES = {None: (0, 0), "v": (1, 0), "w": (2, 0), "e": (1, 2)}
_RELATIONS = {"<=": "le", "<": "lt", "=": "eq"}
_SOURCES = {
    **dict.fromkeys((goals.BIASES, goals.HER_BIAS, prelude.BETA), ".biases"),
    **dict.fromkeys((prelude.FEE, goals.FACTOR, goals.PREMISE, goals.FLAWED), ".fees"),
    **dict.fromkeys((prelude.MINMAX, prelude.BOUND), ".minmax"),
    **{goals.GRAPH: ".graph", prelude.ON_PATH: ".path", goals.WALK: ".walk"},
}


class Proof:
    def __init__(self, theorem: Theorem, lowered: goals.Lowered, said: Statement) -> None:
        self.lowered, self.tree, self.said = lowered, lowered.tree, said
        self.edge = arc("e", Vertex("v"), Vertex("w"))
        premises = (x for x in lowered.groups.get(goals.PREMISE, ()) if isinstance(x, c.EachEdge))
        if any(name.field == "flawed" for x in premises for name in variables(x.holds(self.edge))):
            raise NotExported("the fee has an `assume` and reads `distance_with_fees`")
        self.groups = {x: name for name, group in lowered.groups.items() for x in group}
        facts = tuple(x for x in theorem.order_facts if isinstance(x, c.OrderFact))
        needed = tuple(x for x, name in self.groups.items() if not is_spare(x, name, self.tree))
        self.steps = certificates(replace(theorem, biases=(), constraints=needed, order_facts=facts))
        used = (h.source for step in self.steps for h in step.hypotheses if h.role == "constraint")
        self.constraints = list(dict.fromkeys(used))
        assertions = [*self.tree.lemmas, *filter(None, [self.tree.claim])][::-1]
        self.walks = {i: said.outcome(x.body, 4) for i, x in enumerate(assertions) if x.on_walk}
        self.meanings = dict(self._meanings())
        self.fields = {word: i for i, word in enumerate(_FIRST)}
        self.pieces = {f"Var := ⟨{i}, {'1, 2' if i == 3 else '0, 0'}⟩": f"x{i}" for i in range(4)}

    def text(self) -> str:
        tree, names = self.tree, self.said.names
        constraints = listed(map(self._constraint, self.constraints))
        steps = [
            f"noncomputable def step{i + 1} : Step where\n{self._step(i)}" for i in range(len(self.steps))
        ]
        kinds = (
            f"({names[name]}, {listed(f'.{kind.value}' for kind in x.kinds)})"
            for name, x in tree.definitions.items()
            if name not in (prelude.MINMAX, prelude.WITH_FEES) and not isinstance(x, t.Choice)
        )
        context = {
            "biases": "biases",
            "definitions": "definitions",
            "agent": names[tree.agent or prelude.DISTANCE],
            "walks": listed(f"walk{i}" for i in self.walks),
            "kinds": listed(kinds),
            "fields": listed(list(self.fields)[4:]),
            "«variables»": listed(x for text, x in self.pieces.items() if text.startswith("Var")),
        }
        if not tree.claim:
            context |= {"isClaim": "false", "fee": "fee", "factor": "factor"}
            context["varies"] = str(tree.model == "variable").lower()
        kind = "motivates" if not tree.claim else "onHerWalk" if tree.claim.on_walk else "atEachNode"
        lines = [
            "import Statement\nimport Planning.Rules.Proved\nopen Planning Rules\nnamespace Rule",
            "set_option maxRecDepth 100000\nset_option maxHeartbeats 0\n",
            *(f"noncomputable def {x} : {text}" for text, x in self.pieces.items()),
            *(f"noncomputable def walk{i} : Outcome := {body}" for i, body in self.walks.items()),
            "\nnoncomputable def context : Context where",
            *(f"  {key} := {value}" for key, value in context.items()),
            f"\nnoncomputable def constraints : List Constraint := {constraints}\n",
            *steps,
            "set_option maxRecDepth 512 in",  # Lean explains a failure by a slow evaluation, which this ends
            "theorem _root_.verdict (K : Type) [Planning.OrderedField K] : _root_.Statement K :=",
            "  Planning.Rules.Context.start (C := context) (l := constraints) (by decide +kernel)",
            *(f"  |>.step step{i + 1} (by decide +kernel)" for i in range(len(steps))),
            f"  |>.{kind} {self.said.backward}{' claim' * bool(tree.claim)} (by decide +kernel) K\n",
        ]
        return "\n".join(lines)

    def _meanings(self) -> Iterator[tuple[str, str]]:
        tree, naive = self.tree, self.lowered.naive
        ghosts = {"r": "reward t t", "k@": "rate v t", "fee": "fee v w", TAKEN: "taken v w"}
        ghosts |= {word: f"{word} v t" for word in ("minmax", "flawed")}
        ghosts |= {f"{word}_{naive.name}": f"{word} v t" for word in ("needs", "reached") if naive}
        yield from ((field, f".ghost .{ghost}") for field, ghost in ghosts.items())
        yield from ((goals.active(i), f".ghost (.active walk{i}) v t") for i in self.walks)
        leaves: list[Any] = [t.Value(x) for x in (prelude.BOUND, *tree.parameters)]
        leaves += [
            t.Value(prelude.COST, t.EDGE),
            t.Value(prelude.ORDER, t.EDGE),
            t.Is(prelude.IN_PATH, t.EDGE),
        ]
        leaves += [t.Is(x, t.HERE) for x in (prelude.SOURCE, prelude.TARGET, prelude.ON_PATH)]
        for name, x in ((name, x) for name, x in tree.definitions.items() if name != prelude.MINMAX):
            leaves.append(t.Is(name, t.EDGE) if isinstance(x, t.Choice) else t.Value(name, t.HERE))
            yield from (
                (flag_of(name, k), self._leaf(t.Is(name, t.HERE, k))) for k in getattr(x, "kinds", ())
            )
        yield from ((leaf.name.field, self._leaf(leaf)) for leaf in leaves)
        yield from ((field, self._leaf(leaf)) for leaf, field in self.lowered.lowering.fields.items())

    def _leaf(self, x: Any) -> str:
        return (
            f".cond ({self.said.condition(x)})" if isinstance(x, t.Is) else f".num {self.said.number(x, 3)}"
        )

    def _field(self, field: str) -> int:
        return self.fields.setdefault(field if field in _FIRST else self.meanings[field], len(self.fields))

    def _variable(self, name: Any) -> tuple[int, ...]:
        return self._field("k@" if name.field == "k" and name.place else name.field), *_PLACES[name.place]

    def _monomial(self, names: Any) -> list[str]:
        return [self._named("Var", "⟨{}, {}, {}⟩".format(*key)) for key in sorted(map(self._variable, names))]

    def _polynomial(self, x: Term) -> str:
        terms = (f"({int(factor * _scale(x))}, {listed(self._monomial(m))})" for m, factor in x.parts.items())
        return listed(self._named("Int × List Var", term) for term in terms)  # noqa: RUF001

    def _form(self, formula: Any) -> str:
        if isinstance(formula, bool):
            return ".yes" if formula else ".no"
        if isinstance(formula, Atom):
            return self._named(
                "Form", f".atom .{_RELATIONS[formula.relation]} {self._polynomial(formula.difference)}"
            )
        if formula.head not in ("and", "or"):
            return f"(.{'off' if formula.arguments else 'on'} {self._monomial(variables(formula))[0]})"
        *first, last = map(self._form, formula.arguments)
        return self._named("Form", "".join(f"(.{formula.head} {x} " for x in first) + last + ")" * len(first))

    def _named(self, sort: str, text: str) -> str:
        """Lean reads many small definitions much faster than a large one."""
        return self.pieces.setdefault(f"{sort} := {text}", f"x{len(self.pieces)}")

    def _constraint(self, source: Any) -> str:
        x: Any = c.as_constraint(source) if isinstance(source, c.OrderFact) else source
        scope = {c.SomeExit: "exit", c.SomeEntry: "entry"}.get(type(x), "all")
        if isinstance(x, c.Given | c.EachNode):
            formula = x.formula if isinstance(x, c.Given) else x.holds(self.edge.tail)
        else:
            formula = (
                implies(self.edge.present, x.holds(self.edge)) if scope == "all" else promise(x, self.edge)
            )
        if isinstance(source, c.OrderFact):
            e = self.edge if isinstance(x, c.EachEdge) else Arc("e", True, self.edge.tail, self.edge.tail)
            scalar = self._polynomial(Template(source.scalar, any_edge())(e))
            sources = [f".product {scalar} {self._polynomial(number)}" for number in source.terms(e)]
        else:
            sources = list(self._sources(self.groups.get(source, goals.GRAPH), formula))
        return self._named("Constraint", f"⟨{listed(sources)}, .{scope}, {self._form(normal(formula))}⟩")

    def _sources(self, group: t.Name, formula: Formula) -> Iterator[str]:
        said, used = self.said, {name.field for name in variables(formula)}
        if group in _SOURCES:
            yield _SOURCES[group]
        elif group in said.parameters:
            yield f".parameter {said.parameters.index(group)}"
        elif group in (prelude.WITH_FEES, goals.NAIVE):
            yield f".agent {said.names[prelude.WITH_FEES]}"
        elif group != goals.AUXILIARY:
            yield f".definition {said.names[group]}"
        for x, field in self.lowered.lowering.fields.items() if group == goals.AUXILIARY else ():
            if field in used and isinstance(x, t.Operation):
                x = without_power(x)
                yield f".workedOut .{OPERATIONS[x.symbol]} {said.number(x.left, 3)} {said.number(x.right, 3)}"
            elif field in used:
                step = [part for part in t.parts(x) if isinstance(part, t.Chosen | t.Arrival)][-1]
                if isinstance(step, t.Chosen):
                    yield f".beyond {said.names[step.name]} ({self._leaf(t.moved(x, {step: t.EDGE}))})"
                else:
                    near = t.moved(x, {step: t.EDGE, t.Tail(step): t.HERE})
                    yield f".before {said.names[ARRIVAL]} ({self._leaf(near)})"

    def _step(self, index: int) -> str:
        step, earlier = self.steps[index], [x.lemma for x in self.steps[:index]]
        known = {x: i for i, x in enumerate([*earlier[::-1], *self.constraints])}
        places = {node: i for i, node in enumerate(step.near.nodes, 1)}
        named = [
            (known.get(x, len(known)), min(places[e.tail], places[e.head]))
            for e, x in step.near.edges.items()
        ]
        hypotheses = (self._hypothesis(h, known, places) for h in step.hypotheses)
        return (
            f"  form := {self._form(normal(step.lemma.at(self.edge.tail)))}\n"
            f"  forward := {str(step.near.forward).lower()}\n  places := {listed(named[::-1])}\n"
            f"  hypotheses := {listed(hypotheses)}\n  certificate :=\n"
            f"    {_certificate(step.proof, list(step.hypotheses))}\n"
        )

    def _hypothesis(self, h: Hypothesis, known: Mapping[Any, int], places: Any) -> str:
        at = [places[u] for x in h.at for u in ((x.tail, x.head) if isinstance(x, Arc) else (x,))]
        if h.role in ("failure", "induction"):
            return ".failure" if h.role == "failure" else f".induction {max(at)}"
        if h.carried:
            field = self._field(h.source.flag if isinstance(h.source, c.OneExit) else h.source.name)
            a, b = _PLACES["e" if h.carried.place == h.at[0].label else "w"]
            return f".same {field} {at[0]} {at[1]} {at[3]} ⟨{self._field(h.carried.field)}, {a}, {b}⟩"
        if isinstance(h.source, c.SomeEdge):
            return f".promised {max(at)}"
        return f".known {known[h.source]} {' '.join(map(str, [*at, 0, 0][:2]))}"


def _scale(x: Term) -> int:
    return math.lcm(*(factor.denominator for factor in x.parts.values()))


def _certificate(proof: Sum | Split, known: list[Any]) -> str:
    def cited(x: Known) -> str:
        return f"{known.index(x.origin)} {x.number}"

    if isinstance(proof, Sum):
        weights = [
            Fraction(w, _scale(x.formula.difference) if isinstance(x.formula, Atom) else 1)
            for w, x in proof.terms
        ]
        unit = math.lcm(*(w.denominator for w in weights))
        terms = zip(weights, proof.terms, strict=True)
        return (
            "".join(f"(.add ({w * unit}) {cited(x)} " for w, (_, x) in terms) + ".done" + ")" * len(weights)
        )
    text, left = f"(.split {cited(proof.known)}", sorted(case.supposed.number for case in proof.cases)
    for case in proof.cases:
        own = _certificate(case.proof, [case.supposed, *known])
        text += f"\n    (.case {left.index(case.supposed.number)} {own}"
        left.remove(case.supposed.number)
        known = [case.denial, *known]
    return text + " .closed)" + ")" * len(proof.cases)

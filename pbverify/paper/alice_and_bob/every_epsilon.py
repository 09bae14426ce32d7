"""Alice and Bob's numbers, decided by Z3 for every epsilon that the text allows."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from pbverify.claims import Counterexample, Finding, PremiseUnmet
from pbverify.engines.worked import Worked
from pbverify.families.figures import HALF, RUNNERS, runners
from pbverify.model.graph import TaskGraph, edge_name
from pbverify.model.instance import Instance
from pbverify.model.paths import cheapest_costs
from pbverify.paper.alice_and_bob import printed_facts as facts
from pbverify.paper.alice_and_bob.printed_facts import REWARD, Fact, Section, Situation
from pbverify.paper.index import stated
from pbverify.trusted.solver import satisfy
from pbverify.trusted.terms import not_, real


@dataclass(frozen=True)
class Narrative:
    """Sections of the text, read against `graph` for 0 < epsilon <= `largest`."""

    sections: Mapping[str, Section]
    graph: TaskGraph = RUNNERS
    largest: Fraction = Fraction(1, 54)

    def method(self) -> Worked:
        brief = f"every real epsilon in (0, {self.largest}]"
        sections = {place: partial(self.decide, place) for place in self.sections}
        return Worked(sections, f"{', '.join(self.sections)}: {brief}", brief=brief)

    def decide(self, place: str) -> Finding:
        """Ask for an epsilon and a reward at which a fact of one section fails."""
        eps = real("eps")
        premises = [eps > 0, eps <= self.largest]
        witness = satisfy(premises, name="runners premises")
        if witness.status != "sat":
            return Finding("vacuous" if witness.status == "unsat" else "unknown", "no epsilon was found")
        stated = list(self.sections[place](Situation(self.graph, eps, real("r"))))
        for fact in stated:
            answer = satisfy([*premises, not_(fact.holds)], name=f"{place} {fact.text}")
            if answer.status == "unknown":
                return Finding("unknown", f"Z3 did not decide: {fact.text}")
            if answer.status == "sat":
                return self._confirm(fact, answer.reals["eps"], answer.reals.get("r"))
        return Finding("holds", "; ".join(fact.text for fact in stated))

    def judge(self, instance: Instance) -> Counterexample | None:
        eps = instance.biases.max - HALF
        if not 0 < eps <= self.largest or (instance.graph, instance.bias) != (self.graph, runners(eps).bias):
            raise PremiseUnmet
        scene = Situation(self.graph, eps, REWARD if instance.reward is None else instance.reward)
        for place, section in self.sections.items():
            for fact in section(scene):
                if not fact.holds:
                    return Counterexample(instance, _explain(place, fact, eps))
        return None

    def _confirm(self, fact: Fact, eps: Fraction, reward: Fraction | None) -> Finding:
        # An irrational model arrives rounded, and may then miss the range or the failure.
        if 0 < eps <= self.largest and (
            found := self.judge(replace(runners(eps), graph=self.graph, reward=reward))
        ):
            return Finding("refuted", f"fails at epsilon = {eps}", found)
        return Finding("unknown", f"Z3's counterexample was not confirmed: {fact.text}")


def _explain(place: str, fact: Fact, eps: Fraction) -> tuple[str, ...]:
    lines = [f"{place} says: {fact.text}.", f"That is false at eps = {eps}."]
    if fact.printed:
        agent, edge, value = fact.printed
        rest = cheapest_costs(agent.graph, fees={e: str(fee) for e, fee in agent.fees.items()})[edge[1]]
        total = f"{agent.cost(edge)} + {agent.bias} * {rest} = {agent.plans(*edge)[0]}"
        lines.append(f"With bias {agent.bias}, {edge_name(edge)} is perceived as {total}, not {value}.")
    return tuple(lines)


STORY = Narrative(
    {
        "Section 1": facts.introduction,
        "Section 2.1": facts.walks,
        "Section 2.2": facts.one_fee,
        "Section 3.2": facts.price_of_uncertainty,
        "Section 4": facts.variable_bias,
        "Section 4.3": facts.price_of_variability,
    }
)
_AS_PRINTED = Narrative({"Section 1": facts.introduction_as_printed})

CLAIMS = (
    stated("runners", STORY.judge, STORY.method()),
    stated("runners-as-printed", _AS_PRINTED.judge, _AS_PRINTED.method()),
)

"""Small graphs on which tolls matter, and an oracle that shares nothing with the optimiser's encoding."""

from dataclasses import replace
from fractions import Fraction
from functools import cache
from random import Random

from benchmarks.optimisers import plain_encoding
from pbverify.algorithms.optimum import Optimum, narrowing, optimum, queries
from pbverify.algorithms.optimum.bounds import Propagation
from pbverify.algorithms.optimum.branching import Undecided
from pbverify.algorithms.optimum.enclosure import Deadline, charged
from pbverify.algorithms.optimum.skeleton import Skeleton
from pbverify.families.extremal.moves import changed
from pbverify.families.ladder import Ladder
from pbverify.model.agent import simulate
from pbverify.model.bias import BiasSet
from pbverify.model.graph import TaskGraph
from pbverify.model.instance import Instance
from pbverify.model.verifiers import required_reward
from pbverify.trusted.solver import satisfy
from pbverify.trusted.terms import real

NO_DEADLINE = Deadline.after(None)
RISING = TaskGraph(
    {("s", "v"): 3, ("v", "w"): 0, ("w", "t"): 40, ("v", "x"): 4, ("x", "y"): 12, ("y", "t"): 35}
)


def tricky(seed: int) -> Instance:
    """A short ladder with coarse costs, so with ties, after a few random changes."""
    rng = Random(seed)
    members = sorted(rng.sample([Fraction(k, 8) for k in range(2, 9)], rng.choice([2, 2, 3])))
    rejoins = [rng.choice([None, 0, rng.randint(0, i)]) for i in range(rng.randint(2, 5))]
    model = rng.choice(["uncertain", "variable"])
    graph = Ladder(members[0], members[-1], [*rejoins, 0], model).instance().graph
    unit = rng.choice([5000, 20000, 50000])
    graph = TaskGraph({edge: round(cost / unit) for edge, cost in graph.edges.items()})
    for _ in range(rng.randint(0, 4)):
        graph = changed(graph, 12, rng)
    return Instance(graph, BiasSet(members), rng.choice([model, "uncertain"]))


@cache
def solved():
    return [optimum(i.graph, i.biases, model=i.model) for i in map(tricky, range(40))]


def skeleton_of(instance):
    biases = instance.biases
    fixed = [(bias, bias) for bias in biases.endpoints]
    return Skeleton(instance.graph, [(biases.min, biases.max)] if instance.model == "variable" else fixed)


def bounds_for(instance, goal):
    propagation = Propagation(skeleton_of(instance), goal)
    return propagation, propagation.bounds(propagation.start())


def start(instance):
    free = charged(instance, {})
    return Optimum(Fraction(0), free.reward, None, free)


def designs():
    """Optimal fees, no fees and random fees, each with the reward that it needs."""
    draw = Random(0)
    for best in solved():
        graph = best.instance.graph
        top = max(graph.edges.values())
        some = {edge: top * draw.randint(0, 4) / 8 for edge in graph.edges if draw.random() < 0.3}
        yield from (best.instance, charged(best.instance, {}), charged(best.instance, some))


def leave_all_to_the_solver(monkeypatch):
    """No cases, and bounds that rule nothing out: they are those for a far higher reward."""

    def undecided(best, propagation, deadline):
        lax = Propagation(propagation.skeleton, replace(propagation.goal, reward=100 * best.upper))
        return Undecided(lax.bounds(lax.start()), None)

    monkeypatch.setattr(queries, "branch", undecided)
    monkeypatch.setattr(narrowing, "branch", undecided)


def calls_of(monkeypatch, owner, name):
    honest, calls = getattr(owner, name), []
    monkeypatch.setattr(owner, name, lambda *a, **k: calls.append(a) or honest(*a, **k))
    return calls


def assert_verified(best: Optimum) -> None:
    instance = best.instance
    needed = required_reward(instance.graph, instance.biases, model=instance.model, fees=instance.fees)
    assert best.lower <= best.upper <= needed == instance.reward <= best.upper * (1 + Fraction(1, 10**6))
    assert (needed == best.lower) == bool(best.attained)
    for bias in instance.biases.endpoints:
        assert simulate(instance.graph, bias, needed, fees=instance.fees).motivated


def assert_exact(best: Optimum) -> None:
    """Both ends and `attained`, by the plain encoding. The bias set must be finite."""
    assert_verified(best)
    assert best.lower == best.upper
    instance = best.instance
    plain = list(plain_encoding(instance.graph, instance.biases.endpoints, instance.model))
    assert satisfy([*plain, real("reward") < best.upper]).status == "unsat"
    assert satisfy([*plain, real("reward") <= best.upper]).status == ("sat" if best.attained else "unsat")
    assert best.attained is not None

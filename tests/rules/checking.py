"""Check one rule in this process."""

import pbverify as pb
from pbverify.engines.induction import by_the_kernel
from pbverify.proof.rule_theorem import theorem_of
from pbverify.proof.search.stored import Hints


def check(name, *engines, **options):
    (result,) = pb.check(str(name), engines=engines or None, jobs=0, timeout=600, **options)
    return result


def is_inductive(rule):
    """Whether the kernel proves `rule` from its lemmas, with no search or run to refute it first."""
    return by_the_kernel(Hints(range(len(rule.using)), ()).complete(theorem_of(rule))).verdict == "proved"

"""Check a decorated function in this process, with less effort than the default where asked."""

from dataclasses import replace

from pbverify.claims import Settings
from pbverify.runner.checking import check_claims
from pbverify.user.marks import claim_of


def check(function, *engines, max_nodes=None, seed=0, brief=False):
    claim = claim_of(function)
    claim = briefly(claim) if brief else claim
    settings = Settings(max_nodes=max_nodes, seed=seed)
    return check_claims([claim], engines=engines or None, settings=settings, timeout=600, jobs=0).results[0]


def briefly(claim):
    sample, symbolic, climb = claim.methods
    methods = (replace(sample, examples=20, long=False), symbolic, replace(climb, seeds=1, work=1000))
    return replace(claim, methods=methods)

"""The paper's results as claims. `claims.toml` states each, and names the module whose `CLAIMS` has it."""

from importlib import import_module

from pbverify.claims import Claim
from pbverify.paper.index import STATEMENTS


def builtin_claims() -> dict[str, Claim]:
    """Every built-in claim by name, in the order in which `check` runs them."""
    modules = [import_module(f"{__name__}.{stated['module']}") for stated in STATEMENTS.values()]
    claims = {claim.name: claim for module in modules for claim in module.CLAIMS}
    return {name: claims[name] for name in STATEMENTS}

"""Every numbered result and worked number of the paper, with the claims that check it or why none does."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Entry:
    """One place in the paper. `reason` says what of it no claim covers, and is empty if they cover it all."""

    label: str
    summary: str
    claims: tuple[str, ...] = ()
    reason: str = ""


def _definition(number: int, summary: str, command: str) -> Entry:
    return Entry(f"Definition {number}", summary, reason=f"It states nothing to check; {command}.")


def _figure(number: int, summary: str, *claims: str) -> Entry:
    return Entry(f"Figure {number}", f"{summary} (example figure-{number})", claims)


_HARDNESS = "NP-hardness is cited from earlier work, and no claim measures running time or certificate size."
_RUNNING_TIME = "No claim measures running time."
_ON_PAPER = "The solver checks each step for all parameters. Joining the steps is argued on paper."

RESULTS: tuple[Entry, ...] = (
    Entry(
        "Section 1",
        "Alice and Bob's perceived efforts and choices; one of the numbers is misprinted",
        ("runners", "runners-as-printed"),
    ),
    _figure(1, "The runners' task graph", "runners"),
    Entry("Section 2.1", "At reward 27, Alice finishes and Bob quits", ("runners",)),
    Entry("Section 2.2", "A fee of 1/2 motivates both runners", ("runners",)),
    _definition(
        1,
        "UPB: do fees exist for an uncertain bias and a given reward?",
        "design --exact solves it for finite B",
    ),
    Entry("Proposition 1", "Checking a finite subset B' of the biases is enough", ("bprime-sufficiency",)),
    Entry("Corollary 1", "UPB is NP-complete", ("bprime-sufficiency",), _HARDNESS),
    _definition(2, "UPB-OPT: the least reward r(G,B)", "design --exact computes or encloses it"),
    Entry(
        "Section 3.2, hardness",
        "UPB-OPT is NP-hard to approximate within 1.08192",
        reason="It is cited from earlier work, and speaks of all efficient algorithms.",
    ),
    _definition(3, "The price of uncertainty", "price computes or encloses it"),
    Entry("Section 3.2", "The runners' price of uncertainty is 1", ("runners",)),
    Entry(
        "Proposition 2",
        "A family whose price of uncertainty tends to 1.1",
        ("uncertain-price-family",),
        _ON_PAPER,
    ),
    _figure(2, "The family of Proposition 2", "uncertain-price-family"),
    Entry("Algorithm 1", "UncertainPresentBiasApprox motivates at 2 alpha/b", ("uncertain-approx",)),
    Entry(
        "Theorem 1", "The price of uncertainty is at most 2", ("uncertain-approx", "uncertain-price-bound")
    ),
    Entry("Corollary 2", "UPB-OPT has an efficient 2-approximation", ("uncertain-approx",), _RUNNING_TIME),
    Entry("Section 4", "Without fees, a runner whose bias varies needs a higher reward", ("runners",)),
    _definition(
        4,
        "VPB: do fees exist for a variable bias and a given reward?",
        "design --exact --model variable decides it",
    ),
    Entry(
        "Proposition 3",
        "VPB is in NP, by a verifier in three steps",
        ("variable-verifier",),
        "No claim measures running time or certificate size.",
    ),
    Entry("Corollary 3", "VPB is NP-complete", ("variable-verifier",), _HARDNESS),
    _definition(5, "VPB-OPT: the least reward r(G,B^V)", "design --exact --model variable computes it"),
    Entry(
        "Section 4.1",
        "Algorithm 1 is not enough under a variable bias",
        ("uncertain-approx-under-variable-bias",),
    ),
    Entry(
        "Theorem 2", "VPB-OPT has an efficient (1 + tau)-approximation", ("variable-approx",), _RUNNING_TIME
    ),
    _definition(6, "VS-OPT: vector scheduling", "example figure-4 takes its 0-1 instances"),
    Entry(
        "Theorem 3",
        "VS-OPT has no efficient constant-factor approximation unless NP = ZPP",
        reason="It is cited from Chekuri and Khanna, and speaks of all efficient algorithms.",
    ),
    Entry(
        "Theorem 4",
        "VPB-OPT has no efficient constant-factor approximation unless NP = ZPP",
        ("scheduling-reduction",),
        "The reduction is checked on small instances only, and the hardness rests on Theorem 3.",
    ),
    _figure(3, "A column of the reduction", "scheduling-reduction"),
    _figure(4, "The reduction for two machines and three jobs", "scheduling-reduction"),
    Entry(
        "Definition 7",
        "CNS: is there a critical node set? Condition (c) needs a repair",
        ("cns-definition-as-printed", "cns-equivalence"),
    ),
    Entry(
        "Proposition 4",
        "If 1 is in B, fees exist exactly when a critical node set does, once Definition 7 is repaired",
        ("cns-equivalence", "cns-definition-as-printed"),
    ),
    Entry(
        "Algorithm 2",
        "DecideCriticalNodeSet, which needs a repair",
        ("cns-algorithm-as-printed", "cns-equivalence"),
    ),
    Entry("Corollary 4", "If 1 is in B, VPB can be solved efficiently", ("cns-equivalence",), _RUNNING_TIME),
    _definition(8, "The price of variability", "price --model variable computes or encloses it"),
    Entry(
        "Section 4.3",
        "r(G,B) is at most r(G,B^V), and the runners' price of variability is 1",
        ("variability-costs-more", "runners"),
    ),
    Entry(
        "Proposition 5",
        "A family whose price of variability approaches tau/2; one number in the proof is misprinted",
        ("variable-price-family", "variable-family-as-printed"),
        _ON_PAPER,
    ),
    _figure(5, "The family of Proposition 5", "variable-price-family"),
    Entry(
        "Corollary 5",
        "The price of variability is at most 1 + tau",
        ("variable-approx", "variable-price-bound"),
    ),
    Entry(
        "Beyond the paper: smaller tolls",
        "The factors 2 - min B and 1 + tau - max B are enough",
        ("uncertain-approx-sharp", "variable-approx-sharp"),
    ),
    Entry("Beyond the paper: tapered tolls", "The factor 1.913 is enough", ("uncertain-approx-tapered",)),
    Entry("Beyond the paper: a heavy path", "The price of uncertainty reaches 6/5", ("heavy-path-family",)),
    Entry(
        "Beyond the paper: nested shortcuts",
        "The price of uncertainty passes 7/5",
        ("nested-shortcuts-family",),
    ),
    Entry("Beyond the paper: towers", "The price of uncertainty reaches 1.905", ("tower-family",), _ON_PAPER),
    Entry("Beyond the paper: combs", "The price of variability approaches tau", ("comb-family",), _ON_PAPER),
    Entry(
        "Beyond the paper: false shortcuts",
        "The ends of a bias interval are not enough, and r(G,{beta}) is not monotone in beta",
        ("bprime-endpoints-only", "optimum-monotone-in-bias"),
    ),
)

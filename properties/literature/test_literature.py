"""Each claim in this folder is proved with no lemma, or is refuted if its docstring says that it is false."""

from pathlib import Path

import pytest

import pbverify as pb
from pbverify.user.load import load_claims
from properties.literature import incentives, naive, one_task, sophisticated, sunk_cost

TRUE = (
    naive.each_step_costs_at_most_a_factor,
    naive.downhill_her_ratio_is_linear,
    sophisticated.she_pays_at_most_d_over_beta,
    sophisticated.d_over_beta_is_reward_enough,
    sophisticated.a_pessimist_pays_at_most_d_over_h,
    sunk_cost.her_spending_grows_at_most_exponentially,
    one_task.the_sophisticate_finishes_no_later,
    one_task.her_welfare_loss_is_bounded,
    incentives.a_subsidised_agent_goes_on_while_it_is_worth_it,
    incentives.any_margin_keeps_her_on_the_cheapest_path,
)
FALSE = (
    naive.she_pays_at_most_a_hundredfold,
    sophisticated.a_greater_reward_never_hurts,
    sophisticated.so_does_one_who_is_right,
    sophisticated.an_optimist_pays_at_most_three_d_over_beta,
    sunk_cost.she_spends_at_most_ten_rewards,
    incentives.fees_cost_her_nothing,
)

test_a_true_claim_is_proved = pb.as_tests(*TRUE, require="proved", engines=["induction"], jobs=0, timeout=600)


@pytest.mark.parametrize("claim", FALSE)
def test_a_false_claim_is_refuted(claim):
    (result,) = pb.check(claim, jobs=0, timeout=600)
    assert result.verdict == "refuted" and result.counterexample.instance.parameters


def test_no_claim_is_left_out():
    files = [file for file in Path(__file__).parent.glob("*.py") if not file.name.startswith("test_")]
    names = sorted(claim.name for file in files for claim in load_claims(file))
    assert names == sorted(claim.__name__ for claim in TRUE + FALSE)

"""A larger reward can make a sophisticated agent give up. Expect the second conjecture to be `refuted`.

pbverify check properties/sophisticated_reward.py
"""

import pbverify as pb


def sets_out(graph, bias, reward):
    """Whether she reaches the target. She never steps to a node where she foresees that she would quit."""
    paid = {graph.target: 0}
    for v in reversed(graph.nodes[:-1]):
        perceived = {w: graph.edges[v, w] + bias * paid[w] for w in graph.successors(v) if w in paid}
        w = min(perceived, key=perceived.get, default=None)
        if w is not None and perceived[w] <= bias * reward:
            paid[v] = graph.edges[v, w] + paid[w]
    return graph.source in paid


@pb.claim
def a_naive_agent_is_monotone_in_the_reward(graph, biases, reward):
    """If a reward motivates the paper's agent, so does one that is a tenth larger."""
    pb.assume(pb.simulate(graph, biases.min, reward).motivated)
    return pb.simulate(graph, biases.min, reward * 11 / 10).motivated


@pb.claim
def a_sophisticated_agent_is_monotone_in_the_reward(graph, biases, reward):
    """If a reward motivates a sophisticated agent, so does one that is a tenth larger."""
    pb.assume(sets_out(graph, biases.min, reward))
    return sets_out(graph, biases.min, reward * 11 / 10)

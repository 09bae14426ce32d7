"""Nothing in the reference implementation recurses."""

import pbverify as pb


def test_a_path_of_20_000_nodes():
    size = 20_000
    graph = pb.TaskGraph([(i, i + 1, 1) for i in range(size - 1)] + [(size - 1, size, size)])
    analysis = pb.analyze(graph, "1/4..1", reward=4 * size - 1)
    assert (analysis.required_reward, len(analysis.witness.walk)) == (4 * size, size)
    assert len(next(pb.simulate(graph, "1/4").walks())) == size + 1
    assert pb.approximate(graph, "1/4..1", model="variable").reward == 5 * 4 * size
    assert graph.source in pb.critical_node_set(graph, "1/4..1", 4 * size)

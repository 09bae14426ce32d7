"""The model in exact arithmetic: graphs, biases, the agent and the verifiers. No solver is used here."""

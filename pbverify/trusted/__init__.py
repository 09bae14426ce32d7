"""All that the verdict `proved` relies on, besides Z3 and the model's numbers and bias sets.

`trace` turns a user's `rule` into a `tree`, `lower` and `goals` turn that into `constraints`, and the
`kernel` proves them by induction. Nothing here imports from outside, which `make lint` checks.
"""

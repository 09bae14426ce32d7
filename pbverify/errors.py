"""The one error that bad input raises."""


class InputError(ValueError):
    """Something the caller gave cannot be used. The message names the cause and the place."""

"""What bad input raises, and what a failed premise does."""


class InputError(ValueError):
    """Something the caller gave cannot be used. The message names the cause and the place."""


class BadDefinition(InputError):
    """A user's rule defines nothing on any graph. Found in a worker, it still ends the whole run."""


class PremiseUnmet(Exception):
    """The claim says nothing about this instance, or its judge cannot decide it. A message says which."""

"""The errors that are no fault of this program. The command line takes any other error for a bug."""


class BadInput(ValueError):
    """A value that the user gave, or the content of their file, cannot be used."""


class NoValue(BadInput):
    """A function was given a number outside its domain."""


class BadType(TypeError):
    """The user gave the wrong kind of thing."""


class SolverError(RuntimeError):
    """A numerical method failed, so there is no number to trust."""

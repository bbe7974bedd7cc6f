"""The errors that are no fault of this program. The command line takes any other error for a bug."""

from cvartheory.kernel.work import BadInput as BadInput, NoValue as NoValue


class BadType(TypeError):
    """The user gave the wrong kind of thing."""


class SolverError(RuntimeError):
    """A numerical method failed, so there is no number to trust."""

"""The exceptions and the warning."""


class FaintError(Exception):
    """The base of this package's exceptions."""


class BadInputError(FaintError, ValueError):
    """An array or a value was refused. The message names the cause and the cure."""


class RunError(FaintError, RuntimeError):
    """The run failed for another reason, such as a full disk or a fault in a plugin."""


class ProgramNotFoundError(FaintError):
    """There is no faint program that this package can use."""


class FaintWarning(UserWarning):
    """A run gave a result, with a reason to doubt it."""

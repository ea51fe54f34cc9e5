"""What bad input raises, and doubtful input warns of."""

import warnings


class InputError(ValueError):
    """A file or an argument cannot be used. The message names the file, the place in it and the cause."""


class InputWarning(UserWarning):
    """A file was read, but on an assumption or without a part of it. The message says which."""


def note(message: str) -> None:
    """Tell the user what was assumed about a file, or what in it was not read."""
    warnings.warn(message, InputWarning, stacklevel=2)

"""What bad input raises, and doubtful input warns of."""


class InputError(ValueError):
    """A file or an argument cannot be used. The message names the file, the place in it and the cause."""


class InputWarning(UserWarning):
    """A file was read, but on an assumption or without a part of it. The message says which."""

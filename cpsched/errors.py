"""The error that bad input raises."""


class InputError(ValueError):
    """A file or an argument cannot be used. The message names the file, the place in it and the cause."""

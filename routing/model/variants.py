"""Variants of a problem, such as one without transfers."""


class VariantError(ValueError):
    """The variant would lose a constraint, or mean more than it says."""

"""The operators that the outer search runs on a general problem."""

"""The operators that the outer search runs on a cross-dock problem."""

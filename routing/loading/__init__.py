"""Floor loading as a rule for any kind of problem."""

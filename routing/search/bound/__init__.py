"""A proven lower bound on the cost of covering stops with legs, by column generation."""

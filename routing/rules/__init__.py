"""Rules that users write once, for every problem kind: what they select, what they state, how they are checked."""

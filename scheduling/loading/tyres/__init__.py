"""Tyres in a container, after chapter 5 of Grangier (2015)."""

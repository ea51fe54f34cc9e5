"""The compiled part of the location search."""

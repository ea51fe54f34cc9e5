"""The compiled part of the two-echelon search."""

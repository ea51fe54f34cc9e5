"""The compiled part of the exact mode."""

"""The compiled pricing."""

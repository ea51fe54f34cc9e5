"""The exact mode for tiny swap-body problems."""

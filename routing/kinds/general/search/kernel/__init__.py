"""Compiled ruin and recreate for general problems."""

"""Compiled ruin and recreate for cross-docks."""

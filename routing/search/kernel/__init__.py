"""Compiled pieces of ruin and recreate that every problem kind shares."""

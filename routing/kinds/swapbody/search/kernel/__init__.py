"""The compiled ruin and recreate for swap bodies."""

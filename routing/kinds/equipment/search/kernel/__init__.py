"""The compiled ruin and recreate, within days and between them."""

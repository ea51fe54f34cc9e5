"""The outer large neighbourhood search, shared by every problem kind."""

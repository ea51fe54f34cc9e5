"""Schedules and verdicts, with their clock, their scale and their validation."""

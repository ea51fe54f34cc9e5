"""What users read: summaries, verdicts and progress."""

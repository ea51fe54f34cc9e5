"""What all kinds' verification shares."""

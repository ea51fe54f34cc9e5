"""CP-SAT models of vessels that tow bodies."""

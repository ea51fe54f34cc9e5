"""What the process needs of its libraries: interrupts, imports, notices and the garbage collector."""

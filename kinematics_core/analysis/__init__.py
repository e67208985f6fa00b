"""What follows from a solved motion: centres, cycles, and tables of results."""

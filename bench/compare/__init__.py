"""Compares shiftwork with its peers. bench/run starts it."""

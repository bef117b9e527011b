"""The compiled twin: the same rules and random streams, on arrays and in a Numba loop."""

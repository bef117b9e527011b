"""Simplicial complexes: the public type, its arrays, the random one, and the live registry."""

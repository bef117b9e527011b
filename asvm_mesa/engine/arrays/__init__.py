"""A network on arrays, for compiled rules. Importing it declares all routines."""

from asvm_mesa.engine.arrays import draws, edges, opinions, simplices

__all__ = ["draws", "edges", "opinions", "simplices"]

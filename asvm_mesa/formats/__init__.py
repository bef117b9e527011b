"""Complexes from files and to files."""

from asvm_mesa.formats.read import read_complex
from asvm_mesa.formats.write import write_complex

__all__ = ["read_complex", "write_complex"]

"""The primitives on agents and a ``NetworkGrid``."""

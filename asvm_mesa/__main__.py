"""``python -m asvm_mesa`` is the ``asvm`` command."""

from asvm_mesa.cli import script

if __name__ == "__main__":
    script()

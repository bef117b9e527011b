"""``python -m asvm_mesa`` is the ``asvm`` command."""

from asvm_mesa.cli import main

if __name__ == "__main__":
    raise SystemExit(main())

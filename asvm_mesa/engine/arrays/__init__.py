"""The primitives on arrays, for compiled rules and for Python alike."""

"""What runs rules: the first state, the columns, stepping, and the two sets of primitives."""

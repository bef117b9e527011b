"""Rows and cells, and what they mean: what the readers of tables share."""

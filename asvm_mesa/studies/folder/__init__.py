"""A study's folder: its manifest, the stored runs, and their summary."""

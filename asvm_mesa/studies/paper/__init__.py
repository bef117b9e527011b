"""The paper's own study: its grid, figures, claims and report."""

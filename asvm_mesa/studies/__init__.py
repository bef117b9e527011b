"""Parameter studies: their files, running them, their results on disk, and the paper's own."""

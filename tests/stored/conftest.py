collect_ignore = ["version1"]  # users' files, which only a study can import

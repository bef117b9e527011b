"""What a study asks for: its file, its points, their networks and their keys."""

"""What the user's code was when a study ran, so that an edit cannot bring back old results."""

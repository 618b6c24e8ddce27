"""Other programs' files of observations and marks."""

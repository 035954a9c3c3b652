"""A modal screen for each kind of question."""

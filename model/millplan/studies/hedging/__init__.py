"""The parts of a hedge: its cases, its solves, and what it finds."""

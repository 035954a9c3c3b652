"""A Textual screen for each file of the plan, with the pages of its tabs."""

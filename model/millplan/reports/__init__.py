"""Reports of a solved plan, to print and pass on: what they hold, and a writer for each format."""

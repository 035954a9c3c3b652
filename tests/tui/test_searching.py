"""The header during a search for whole numbers, and an edit in the middle of one."""

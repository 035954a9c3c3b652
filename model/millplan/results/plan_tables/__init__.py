"""The plan as a planner reads it: plain tables that the app, the commands and reports draw."""

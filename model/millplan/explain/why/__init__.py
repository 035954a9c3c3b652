"""Why one quantity of the plan is what it is."""

"""Process costing at a moving average: what each material of a plan has cost, and from where."""

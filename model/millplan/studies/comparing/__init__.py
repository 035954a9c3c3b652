"""The parts of a comparison of two plans: what matches, what changed, and the bridge."""

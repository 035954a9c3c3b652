"""Solving an LP or a MIP in a process of its own. It knows nothing of plans."""

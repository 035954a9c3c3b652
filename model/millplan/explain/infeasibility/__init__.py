"""Why there is no plan: irreducible infeasible subsystems (IIS), and repairs."""

"""How the objective depends on one number: ranging, by parametric analysis."""

"""The classes and functions behind the public names: plans, cases, opening and importing."""

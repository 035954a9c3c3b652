"""Writing files safely: whole or not at all, with the right permissions, leaving no scratch."""

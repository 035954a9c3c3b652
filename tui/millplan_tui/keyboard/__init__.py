"""From the bytes that a terminal sends to keys that are handled in order."""

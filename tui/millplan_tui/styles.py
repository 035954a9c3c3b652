"""The app's text styles. They use the terminal's own 16 colours, and never colour alone."""

Part = tuple[str, str]
"""Text and its style."""

ACCENT, GOOD, WARNING, BAD, FAINT = "bold cyan", "bold green", "bold yellow", "bold red", "dim"

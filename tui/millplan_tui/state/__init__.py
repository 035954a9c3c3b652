"""What the app knows: the open plan, where the user is, and the work that is running."""

"""What each template of a rule or a project writes into the tables. Nothing here asks the user."""

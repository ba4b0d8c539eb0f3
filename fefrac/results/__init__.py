"""What the commands return, and the folders that keep it."""

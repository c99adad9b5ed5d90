"""What to do: the best policy known, in the user's own names."""

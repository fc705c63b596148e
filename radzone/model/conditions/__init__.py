"""What surrounds a bundle and what flows through it."""

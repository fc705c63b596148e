"""Numbers with their units, as users type them."""

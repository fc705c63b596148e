"""A check as text, data and a page."""

"""A sweep as text and plots."""

"""Convection outside the tubes."""

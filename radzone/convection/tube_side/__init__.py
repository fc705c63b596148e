"""Convection and friction inside the tubes."""

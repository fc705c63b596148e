"""Coolers as a balance: fluid, wall, fins, air, sun and radiation, at many points at once."""

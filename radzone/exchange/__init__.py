"""Geometry and optics in, an `Exchange` out."""

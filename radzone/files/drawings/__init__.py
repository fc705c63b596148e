"""Cross-sections from DXF and View2D."""

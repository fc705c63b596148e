"""The one calculation of coolers, at any number of points. `check` and `sweep` both read its results."""

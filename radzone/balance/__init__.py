"""The one heat balance: its terms, its solver, and the coolers and scenes that are assembled from them."""

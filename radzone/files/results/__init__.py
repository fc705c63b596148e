"""Results as CSV, JSON, xlsx and Parquet, and saved view factors."""

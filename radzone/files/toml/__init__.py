"""Cases, scenes and sweeps as TOML."""

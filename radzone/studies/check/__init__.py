"""One cooler in full: its results, how sure they are, and what they rest on."""

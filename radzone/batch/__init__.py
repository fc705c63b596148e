"""Running many points: the plan, the executors and the journal."""

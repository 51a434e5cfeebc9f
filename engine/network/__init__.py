"""Analysis that takes no account of capacities: the critical path (P1) and resource usage (P2)."""

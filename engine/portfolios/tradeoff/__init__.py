"""Makespan against NPV and level use of resources (Davari-Ardakani and Dehghani)."""

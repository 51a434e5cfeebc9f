"""A module for each command that searches: from an instance to a checked result, by any method."""

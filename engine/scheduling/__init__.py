"""The shortest schedule that the resources allow."""

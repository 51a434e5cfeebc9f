"""Instances as files: what each format can carry, and one module a format."""

"""The Python API. Calls print nothing, and start no process unless given `jobs`."""

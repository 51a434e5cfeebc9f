"""The model, network analysis, solvers and the checker. No files, no printing."""

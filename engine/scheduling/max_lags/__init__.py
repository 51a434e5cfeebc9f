"""The search for single-mode projects with maximum lags."""

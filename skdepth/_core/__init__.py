"""The plumbing of estimators: parameter constraints, threads, limits on work and types."""

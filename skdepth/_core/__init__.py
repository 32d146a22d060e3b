"""The plumbing of estimators: parameter rules, threads, limits on work and types."""

"""What project selection and trade-offs share: a pool of candidate projects."""

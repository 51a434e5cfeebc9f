"""The genetic search. A whole generation is one set of numpy arrays, with a row for each schedule."""

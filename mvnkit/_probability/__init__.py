"""The distribution function: the probability of a box."""

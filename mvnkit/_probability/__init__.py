"""Boxes: the probability of one, and draws from inside it."""

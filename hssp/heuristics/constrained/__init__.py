"""Greedy steps and swaps under limits, on exact gains or on sampled rays."""

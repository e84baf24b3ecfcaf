"""Judging and explaining a chosen subset, for someone who has to defend the choice."""

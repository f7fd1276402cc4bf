"""Scores of finished alignments and of sequences."""

"""Exact pattern matches and 3D motifs."""

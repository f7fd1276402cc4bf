"""Alignment of two RNAs or many, by any of the methods."""

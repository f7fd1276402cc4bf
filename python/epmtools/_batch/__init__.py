"""Jobs on many RNAs, which run in blocks and can be resumed."""

"""The values that users hold: RNAs, alignments, matches, hits and trees."""

"""Secondary structure of single RNAs: pair probabilities, and one best structure."""

"""The search of a database for the relatives of some RNAs or families."""

"""Programs that make the data files of the core. Run one with `python -m scripts.NAME`."""

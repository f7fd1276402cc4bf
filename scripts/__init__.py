"""Programs that make data files, reference sets and the record of a release.

Run one with `python -m scripts.NAME`.
"""

"""Benchmarks. Run one with `python -m benches.NAME`; docs/benchmarks.md describes them."""

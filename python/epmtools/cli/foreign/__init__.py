"""Commands that take another program's flags and write its outputs, so that scripts keep working.

Each is a module with `run(arguments) -> int`, listed in `FOREIGN` in `cli/_command.py`.
"""

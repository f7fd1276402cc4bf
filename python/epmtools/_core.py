"""Python prefers the compiled extension of this name, so this file runs only if that is missing.

It also lets tools that read imports see `_core` as a module. Its types are in `_core.pyi`.
"""

raise ImportError("the compiled part of epmtools is missing; build it with 'pip install .'")

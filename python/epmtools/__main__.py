"""`python -m epmtools`."""

from .cli import main

main()

"""Readers and writers, a module a format. Every command finds the format from the content."""

from ._motifs import read_motifs
from ._reading import read, read_alignment, read_chain, read_unpaired
from ._writing import write

__all__ = ["read", "read_alignment", "read_chain", "read_motifs", "read_unpaired", "write"]

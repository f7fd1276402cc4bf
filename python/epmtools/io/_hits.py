"""What the writers of hits have in common."""

from .._model.hit import MotifHit, SearchHit
from .._model.rna import Rna


def bases_of(rna: Rna, hit: MotifHit) -> list[str]:
    """The bases of each strand of a hit, in the motif's own order."""
    return [rna.sequence[start:end] for start, end in hit.strands]


def chance_of(hit: MotifHit) -> str:
    """The score and E-value as they follow a hit in text, unless it was saved without them."""
    return "" if hit.evalue is None else f"  (score {hit.score}, E {hit.evalue:g})"


def search_hit_entry(hit: SearchHit) -> dict[str, object]:
    """The fields of a hit as files have them, with positions from 1."""
    return {
        "query": hit.query,
        "target": hit.target,
        "start": hit.start + 1,
        "end": hit.end,
        "strand": hit.strand,
        "query_start": hit.query_start + 1,
        "query_end": hit.query_end,
        "score": hit.score,
        "evalue": hit.evalue,
        "sequence": hit.sequence,
        "truncated": hit.truncated,
        "aligned": hit.aligned,
        "flanks": hit.flanks,
        "round": hit.round,
    }

"""The database search beside Infernal's cmsearch and HMMER's nhmmer, on one thread.

Usage: python -m benches.search [planted|stages|chance|genome|scale]...

planted  Sensitivity, time and false hits on `search/rfam-dev`, from each family and its first row
stages   What each filter loses there, against no filter
chance   False hits beside runs of N, repeats and changing composition, and in short records
genome   The tRNAs of E. coli, from `examples/family.fa`
scale    Time and memory on 10 and 100 Mb

Infernal's models take a quarter of an hour to calibrate. EPMTOOLS_MODELS names a folder for them.
"""

import gzip
import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import epmtools as epm
from epmtools import _core
from epmtools._base.resources import UNLIMITED
from epmtools._batch.searching import queries, significance
from epmtools._batch.searching.options import SearchOptions

from . import data, genomes, peers

EXAMPLE = Path(__file__).parents[1] / "examples" / "family.fa"
Query = epm.Alignment | epm.Rna


class Site(NamedTuple):
    """A hit, or a true RNA. Positions count from 0."""

    record: str
    start: int
    end: int
    strand: str
    evalue: float = 0

    def overlaps(self, other: "Site") -> bool:
        return self.record == other.record and self.start < other.end and other.start < self.end

    def finds(self, true: "Site") -> bool:
        return self.overlaps(true) and self.strand == true.strand


def sites(hits: Iterable[epm.SearchHit]) -> list[Site]:
    return [Site(x.target, x.start, x.end, x.strand, x.evalue) for x in hits]


def families() -> dict[str, epm.Alignment]:
    found = epm.read_alignments(data.path("search/rfam-dev-queries.sto.gz"))
    return {x.annotation.text("AC"): x for x in found}


def kinds_of_query() -> dict[str, dict[str, Query]]:
    whole = families()
    first = {name: epm.Rna(x.sequences[0], name) for name, x in whole.items()}
    return {"family": dict(whole), "first row": dict(first)}


def plants() -> list[tuple[str, Site]]:
    rows = map(str.split, data.path("search/rfam-dev-planted.tsv").read_text().splitlines()[1:])
    return [(x[0], Site(x[1], int(x[2]) - 1, int(x[3]), x[4])) for x in rows]


def judged(found: dict[str, list[Site]]) -> tuple[float, float]:
    """The sensitivity, and the false hits at E <= 1 for each query. Hits come best first."""
    planted, true, false = plants(), 0, 0
    for family, hits in found.items():
        wrong = [x for x in hits if not any(x.overlaps(plant) for _, plant in planted)]
        above = hits[: hits.index(wrong[0])] if wrong else hits
        true += sum(any(x.finds(y) for x in above) for name, y in planted if name == family)
        false += sum(x.evalue <= 1 for x in wrong)
    return true / len(planted), false / len(found)


def unpacked(name: str, folder: Path) -> Path:
    (file := folder / "database.fa").write_bytes(gzip.decompress(data.path(name).read_bytes()))
    return file


def by_peer(tool: str, name: str, query: Query, database: Path) -> tuple[list[Site], float]:
    """Its hits, and the time of its search alone."""
    folder = Path(os.environ.get("EPMTOOLS_MODELS", database.parent))
    seed, table = database.with_name("seed.sto"), database.with_name("hits.tbl")
    family = query if isinstance(query, epm.Alignment) else epm.Alignment([name], [query.sequence])
    seed.write_text(
        epm.Alignment(family.names, family.rows, structure=family.structure).format("stockholm")
    )
    if tool == "nhmmer":
        peers.run("hmmbuild", "--rna", model := seed.with_suffix(".hmm"), seed)
    elif not (model := folder / f"{name}.cm").exists():
        peers.run("cmbuild", "-F", new := seed.with_suffix(".cm"), seed)
        peers.run("cmcalibrate", "-L", "0.02", new)
        model.write_bytes(new.read_bytes())
    run = peers.run(tool, "--cpu", "0", "-E", "100", "--tblout", table, model, database)
    first, strand, evalue = (6, 11, 12) if tool == "nhmmer" else (7, 9, 15)
    hits = []
    for x in (line.split() for line in table.read_text().splitlines() if line[0] != "#"):
        start, end = sorted(map(int, x[first : first + 2]))
        hits.append(Site(x[0], start - 1, end, x[strand], float(x[evalue])))
    return hits, run.cpu_seconds


def by_us(query: Query, database: Path) -> tuple[list[Site], float]:
    start = time.process_time()
    hits = epm.search(query, database, both_strands=True, threads=1, max_evalue=100)
    return sites(hits), time.process_time() - start


def planted(folder: Path) -> None:
    database = unpacked("search/rfam-dev-database.fa.gz", folder)
    for kind, given in kinds_of_query().items():
        tools = [x for x in ("cmsearch", "nhmmer")[kind != "family" :] if peers.installed(x)]
        runs = {tool: dict[str, tuple[list[Site], float]]() for tool in ["epmtools", *tools]}
        for name, query in given.items():
            runs["epmtools"][name] = by_us(query, database)
            for tool in tools:
                runs[tool][name] = by_peer(tool, name, query, database)
        ours = sum(seconds for _, seconds in runs["epmtools"].values())
        for tool, found in runs.items():
            sensitivity, false = judged({name: hits for name, (hits, _) in found.items()})
            seconds = sum(seconds for _, seconds in found.values())
            print(
                f"{kind:9} {tool:8} sensitivity {sensitivity:.3f}, {false:.2f} false hits at "
                f"E <= 1, {seconds / len(found):.3f} s a query; ours is {ours / seconds:.2f} times"
            )
        if not tools:
            print("Neither Infernal nor HMMER is installed.")


def stages(_: Path) -> None:
    """The whole database is too slow without filters. So only the relatives are searched, and each
    counts if it beats the first false hit of the usual search. The time is for random bases."""
    records = {x.name: x.sequence for x in epm.read(data.path("search/rfam-dev-database.fa.gz"))}
    planted, noise = plants(), [(genomes.noise(10_000, 0.5, 0), (0, 10_000))]
    for kind, given in kinds_of_query().items():
        found, seconds = [0, 0, 0], [0.0, 0.0, 0.0]
        for query in queries.prepared(dict(given), SearchOptions({})):
            hits = epm.search(given[query.name], records, both_strands=True, max_evalue=100)
            floor = next(
                hit.score
                for hit, site in zip(hits, sites(hits), strict=True)
                if not any(site.overlaps(plant) for _, plant in planted)
            )
            own = [x for name, x in planted if name == query.name]
            pieces = [(records[x.record], (max(x.start - 50, 0), x.end)) for x in own]
            pieces = [(x, (start, min(end + 50, len(x)))) for x, (start, end) in pieces]
            least = _core.search_thresholds(query.rows, UNLIMITED)[0]
            for used in range(3):
                asked = [(query.rows, [*least[:used], *significance.UNFILTERED[used:]], floor)]
                [finds] = _core.search_pieces(asked, pieces, True, UNLIMITED)
                places = ((x[0], Site(own[x[0]].record, *x[2], "+-"[x[1]])) for x in finds)
                found[used] += len({index for index, site in places if site.finds(own[index])})
                start = time.process_time()
                _core.search_pieces(asked, noise, True, UNLIMITED)
                seconds[used] += time.process_time() - start
        for used in range(3):
            print(
                f"{kind:9} {used} filters: {found[used]} of {len(planted)} relatives, in "
                f"{seconds[used] / seconds[2]:.1f} times the time with both"
            )


def chance(_: Path) -> None:
    limits = (0.1, 1, 10)
    print(f"False hits for each query at E <= {limits}, from the family and from its first row")
    for name, records in genomes.unrelated(400_000).items():
        figures = []
        for given in kinds_of_query().values():
            hits = epm.search(list(given.values()), records, both_strands=True, max_evalue=10)
            counts = (sum(x.evalue <= limit for x in hits) / len(given) for limit in limits)
            figures.append(" ".join(f"{count:5.2f}" for count in counts))
        print(f"{name:22}", *figures, sep="   ")


def genome(folder: Path) -> None:
    database = unpacked("search/ecoli-k12.fna.gz", folder)
    rows = (x.split("\t") for x in data.path("search/ecoli-k12-rna.gff").read_text().splitlines())
    trnas = [Site(x[0], int(x[3]) - 1, int(x[4]), x[6]) for x in rows if x[2:3] == ["tRNA"]]

    def report(tool: str, hits: Sequence[Site], seconds: float) -> None:
        hits = [x for x in hits if x.evalue <= 0.001]
        found = sum(any(x.finds(trna) for x in hits) for trna in trnas)
        others = sum(not any(x.finds(trna) for trna in trnas) for x in hits)
        print(f"{tool:8} {found} of {len(trnas)} tRNAs and {others} other hits, in {seconds:.2f} s")

    run = peers.epmtools(
        "search", "--family", EXAMPLE, database, "--both-strands", "--threads", "1"
    )
    rows = (line.split("\t") for line in run.output.splitlines()[1:])
    hits = [Site(x[1], int(x[2]) - 1, int(x[3]), x[4], float(x[8])) for x in rows]
    report("epmtools", hits, run.cpu_seconds)
    if peers.installed("cmsearch"):
        report("cmsearch", *by_peer("cmsearch", "trna", epm.align(EXAMPLE), database))


def scale(folder: Path) -> None:
    for megabases in (10, 100):
        with (file := folder / "chromosome.fa").open("w") as out:
            out.write(">chromosome\n")
            out.writelines(genomes.noise(1_000_000, 0.45, seed) for seed in range(megabases))
        for threads in ("1", "2"):
            run = peers.epmtools(
                "search", "--family", EXAMPLE, file, "--both-strands", "--threads", threads
            )
            print(
                f"{megabases} Mb, {threads} threads: CPU {run.cpu_seconds:.1f} s, wall "
                f"{run.seconds:.1f} s, {run.megabytes:.0f} MB"
            )


PARTS: dict[str, Callable[[Path], None]] = {
    x.__name__: x for x in (planted, stages, chance, genome, scale)
}


def main() -> None:
    if not set(sys.argv[1:]) <= PARTS.keys():
        raise SystemExit(__doc__)
    for name in sys.argv[1:] or PARTS:
        with tempfile.TemporaryDirectory() as folder:
            PARTS[name](Path(folder))


if __name__ == "__main__":
    main()

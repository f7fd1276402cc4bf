import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest

import epmtools as epm
from benches import motifs

from .samples import ASP, CLOVERLEAF, EXAMPLE, PHE

HOSTILE = [
    '</title></svg><script>document.title="run"</script>',
    "=1+1 \"q\" 'r' & <img src=x onerror=alert(1)> 日本\x01",
]
RNAS = [epm.Rna(PHE, HOSTILE[0], structure=CLOVERLEAF), epm.Rna(ASP, HOSTILE[1])]
SUBJECTS = {
    "pair": (lambda: epm.align(RNAS), ["alignment", "structure", "rows", "posteriors"]),
    "family": (
        lambda: epm.align([*RNAS, PHE * 2], method="mulora"),
        ["alignment", "structure", "rows"],
    ),
    "empty": (
        lambda: epm.align(["AAAA", "CCCC"], method="lassp"),
        ["alignment", "structure", "rows"],
    ),
    "chain": (lambda: epm.chain_epms(*RNAS), ["structure", "dots"]),
    "epms": (lambda: epm.find_epms(*RNAS), ["dots", "structure"]),
    "rnas": (lambda: RNAS, ["structure", "pairs"]),
    "tree": (lambda: epm.build_tree([*RNAS, PHE]), ["tree"]),
}
SVG = "{http://www.w3.org/2000/svg}"


@pytest.mark.parametrize("name", SUBJECTS)
def test_pictures_are_svg_in_which_names_stay_text(name):
    make, pictures = SUBJECTS[name]
    subject = make()
    for picture in pictures:
        root = ElementTree.fromstring(epm.draw(subject, picture))
        assert {x.tag.removeprefix(SVG) for x in root.iter()} <= {
            "svg",
            "g",
            "rect",
            "text",
            "title",
            "path",
            "line",
            "circle",
            "polyline",
        }
    assert epm.draw(subject) == epm.draw(subject, pictures[0])
    assert name == "empty" or "&lt;/title&gt;" in epm.draw(subject)
    assert name == "rnas" or subject._repr_svg_() == epm.draw(subject)


@pytest.mark.parametrize(
    "structure", [".", "()", "(())()", "." * 30, "((..[[..))..]]", "(" * 400 + "..." + ")" * 400]
)
def test_any_structure_is_drawn(structure):
    root = ElementTree.fromstring(epm.draw(epm.Rna("A" * len(structure), structure=structure)))
    assert len({(x.get("cx"), x.get("cy")) for x in root.iter(f"{SVG}circle")}) == len(structure)


def test_an_epm_has_one_colour_in_both_structures():
    chain = epm.chain_epms(*RNAS)
    root = ElementTree.fromstring(epm.draw(chain))
    for number, found in enumerate(chain.epms):
        fills = [x[0].get("fill") for x in root.iter() if x.get("data-k") == f"e{number}"]
        assert (len(fills), len(set(fills))) == (2 * found.size, 1)


PROBE = """<script>
const first = document.querySelector('[data-k~="KEY"]');
const litUp = () => [...document.querySelectorAll("figure")].map(figure =>
  [...figure.querySelectorAll("*")].some(x => getComputedStyle(x).stroke == "rgb(214, 0, 110)"));
const before = litUp();
first.dispatchEvent(new MouseEvent("mouseover", {bubbles: true}));
const counts = ["script", "img"].map(tag => document.querySelectorAll(tag).length);
document.body.textContent = ["RESULT", before.includes(true), litUp().includes(false),
  document.title == "run", counts, performance.getEntriesByType("resource").length].join(" ");
</script>"""


@pytest.mark.skipif(not shutil.which("chromium"), reason="chromium is not on PATH")
@pytest.mark.parametrize("key", ["c2", "e1", "m0"])
def test_pointing_lights_every_picture_of_a_report(key, tmp_path):
    if key == "m0":
        rnas = [
            epm.Rna(x.sequence, y, structure=x.structure)
            for x, y in zip(motifs.misleading_pair(), HOSTILE, strict=True)
        ]
        subject = epm.align([*rnas, rnas[0].sequence], motifs="kink-turn-23")
    else:
        subject = epm.align(RNAS) if key == "c2" else epm.chain_epms(*RNAS)
    page = subject.format("html")
    assert not re.search(r"(src|href)=[\"']|url\(|@import", page)
    (path := tmp_path / "report.html").write_text(page + PROBE.replace("KEY", key), "utf-8")
    command = [
        "chromium",
        "--headless",
        "--no-sandbox",
        "--disable-background-networking",
        f"--user-data-dir={tmp_path / 'profile'}",
        "--dump-dom",
        path.as_uri(),
    ]
    output = subprocess.run(command, capture_output=True, text=True, timeout=120).stdout
    assert re.findall(r"RESULT [^<]*", output) == ["RESULT false false false 2,0 0"]


def test_the_commands_draw(cli, tmp_path):
    cli("align", EXAMPLE, "-o", "report.html")
    assert (tmp_path / "report.html").read_text("utf-8") == epm.align(EXAMPLE).format("html")
    cli("epm", "cluster", EXAMPLE, "-o", "saved.json")
    assert cli("draw", "saved.json", "-p", "dots").stdout.startswith("<svg")
    assert (
        "unknown picture 'dots'; choose from structure, pairs"
        in cli("draw", EXAMPLE, "-p", "dots").stderr
    )

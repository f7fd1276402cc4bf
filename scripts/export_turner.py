"""Write the default energy parameters, as the ViennaRNA package holds them, without comments.

Usage: python -m scripts.export_turner > crates/core/data/turner2004.par
"""

import re
import tempfile
from pathlib import Path

import RNA

CREDIT = (
    "/* Turner 2004 nearest-neighbour parameters (Mathews et al. 2004; Turner and Mathews 2010), "
    "exported from ViennaRNA (Lorenz et al. 2011) by scripts/export_turner.py */"
)


def main() -> None:
    RNA.params_load_RNA_Turner2004()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "turner2004.par")
        RNA.params_save(str(path))
        header, body = path.read_text().split("\n", 1)
    print(header, CREDIT, sep="\n")
    for section in re.sub(r"/\*.*?\*/", "", body).split("#")[1:]:
        name, *values = section.split()
        width = 3 if name.endswith("loops") else 64 if name.startswith("int22") else 25
        print("#", name)
        for start in range(0, len(values), width):
            print(*values[start : start + width])


if __name__ == "__main__":
    main()

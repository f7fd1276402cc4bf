#!/usr/bin/env bash
# Installs one wheel or source distribution into the current Python, and runs the tests against it.
# Run it from the root of the repository.
set -euo pipefail
python -m pip install "${1:?name a wheel or a source distribution}[dev]"
python - <<'PYTHON'
import sysconfig
from pathlib import Path

import epmtools

packages = Path(sysconfig.get_path("platlib")).resolve()
if not Path(epmtools.__file__).resolve().is_relative_to(packages):
    raise SystemExit(f"the tests would import {epmtools.__file__}, not the installed package")
PYTHON
epmtools --version
epmtools align examples/family.fa
python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal

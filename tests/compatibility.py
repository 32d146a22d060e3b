"""Run the tests on the oldest declared dependencies, and on the newest Python.

The argument names that Python; by default it is the newest ``python3.N`` on the path.
"""

import os
import shutil
import sys
import tomllib

from tests.documents import ROOT
from tests.installs import new_environment, run


def floors():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    declared = project["dependencies"] + project["optional-dependencies"]["dask"]
    return [requirement.split(",<")[0].replace(">=", "==") for requirement in declared]


def newest_python():
    found = filter(None, (shutil.which(f"python3.{minor}") for minor in range(20, 11, -1)))
    return next(found, None) or sys.exit("No Python above 3.11 found: set NEWEST_PYTHON.")


if __name__ == "__main__":
    newest = sys.argv[1] if len(sys.argv) > 1 else newest_python()
    for name, python, pins in [("oldest", "python3.11", floors()), ("newest", newest, [])]:
        folder = ROOT / "build" / name
        shutil.rmtree(folder, ignore_errors=True)
        installed = new_environment(python, folder, "--editable", f"{ROOT}[dev]", *pins)
        settings = {"OPENBLAS_NUM_THREADS": "1", "NUMBA_CACHE_DIR": str(folder / "cache")}
        run(
            installed,
            "-m",
            "pytest",
            "-q",
            "-n2",
            "--dist",
            "worksteal",
            env=os.environ | settings,
            cwd=ROOT,
        )

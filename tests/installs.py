"""Install the package as a user would, and run the README's example outside the checkout.

Arguments pick among wheel, sdist and git. The last installs what is committed.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from tests.documents import ROOT, first_example


def run(*command, **options):
    return subprocess.run([str(word) for word in command], check=True, **options)


def new_environment(python, folder, *requirements):
    run(python, "-m", "venv", folder)
    run(folder / "bin/python", "-m", "pip", "install", "--quiet", *requirements)
    return folder / "bin/python"


def check(kind, scratch):
    source = f"git+{ROOT.as_uri()}"
    if kind != "git":
        run(
            sys.executable,
            "-m",
            "build",
            f"--{kind}",
            "--outdir",
            scratch / "dist",
            ROOT,
            stdout=subprocess.DEVNULL,
        )
        (source,) = (scratch / "dist").iterdir()
    python = new_environment(sys.executable, scratch / "venv", "--no-compile", source)
    code, shown = first_example()
    printed = run(python, "-I", "-c", code, cwd=scratch, stdout=subprocess.PIPE, text=True).stdout
    if printed.split() != shown.split():
        sys.exit(f"Installed from the {kind}, the README's example printed:\n{printed}")
    print(f"{kind}: the README's example prints what it should")


if __name__ == "__main__":
    for kind in sys.argv[1:] or ["wheel", "sdist", "git"]:
        with tempfile.TemporaryDirectory() as scratch:
            check(kind, Path(scratch))

"""A classifier in a process of its own, for a peer that cannot share ours.

aeon pins an older Numba, and an earlier release of skdepth has the same name as this one. The other
process runs this file as a script, so it imports nothing of ours.
"""

import json
import os
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

import numpy as np

MINIROCKET = "aeon.classification.convolution_based.MiniRocketClassifier"


def aeon_python():
    python = os.environ.get("SKDEPTH_AEON_PYTHON")
    if not python:
        print("\nSKDEPTH_AEON_PYTHON does not name a Python that has aeon: no comparison of time.")
    return python


class Runner:
    """Does the work that is timed, in the same way in both processes."""

    def __init__(self, make, n_jobs):
        self.model = make(n_jobs=n_jobs, random_state=0)

    def load(self, file):
        self.data = dict(np.load(file))

    def fit(self):
        self.model.fit(self.data["X"], self.data["y"])

    def call(self, method, n_curves=None, n_times=1):
        for _ in range(n_times):
            getattr(self.model, method)(self.data["new"][:n_curves])


class Remote:
    """Has the methods of ``Runner``, and waits while another process carries them out."""

    def __init__(self, process):
        self.process = process

    def __getattr__(self, name):
        def ask(*args):
            print(json.dumps([name, *args]), file=self.process.stdin, flush=True)
            if not self.process.stdout.readline():
                raise RuntimeError("The peer's process has ended.")

        return ask


@contextmanager
def remote(python, name, n_jobs, **environment):
    """A ``Remote`` for the class with this full name."""
    command = [python, "-P", __file__, name, str(n_jobs)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=os.environ | environment, **pipes) as process:
        yield Remote(process)


def share(runners, X, y, new):
    with tempfile.TemporaryDirectory() as folder:
        file = str(Path(folder, "set.npz"))
        np.savez(file, X=X, y=y, new=new)
        for runner in runners:
            runner.load(file)


if __name__ == "__main__":
    module, _, name = sys.argv[1].rpartition(".")
    runner = Runner(getattr(import_module(module), name), int(sys.argv[2]))
    for line in sys.stdin:
        method, *args = json.loads(line)
        getattr(runner, method)(*args)
        print(flush=True)

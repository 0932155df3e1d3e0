"""Starts ranks on this machine."""
import os
import subprocess

import pytest
from program import BUILD

needs_mpi = pytest.mark.skipif(not (BUILD / "lib/jetflow/modules/mpi.so").exists(), reason="built without MPI")


def mpirun(*arguments, **options):
    as_root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    return subprocess.run(["mpirun", *as_root, "--oversubscribe", *map(str, arguments)], capture_output=True,
                          encoding="utf-8", timeout=300, **options)

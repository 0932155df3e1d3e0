"""Closed-form solutions, and a way to run a script as a user would."""
import os
import sys

import numpy as np
import xarray as xr
from program import BUILD, call

ENVIRONMENT = {**os.environ, "PYTHONPATH": str(BUILD / "python"), "PYTHONDONTWRITEBYTECODE": "1"}
SCALING = "2t ∂t + x ∂x − u ∂u"


def heat_kernel(t, x):
    return np.exp(-x**2 / (4 * t)) / np.sqrt(t)


def heat_grid(times=30, places=40):
    t, x = np.linspace(1, 2, times), np.linspace(-2, 2, places)
    return {"t": t, "x": x, "u": heat_kernel(t[:, None], x)}


def heat_columns():
    grid = heat_grid()
    t, x = np.meshgrid(grid["t"], grid["x"], indexing="ij")
    return {"t": t.ravel(), "x": x.ravel(), "u": grid["u"].ravel()}


def heat_field(times=30, places=40):
    grid = heat_grid(times, places)
    return xr.DataArray(grid["u"], coords={"t": grid["t"], "x": grid["x"]}, dims=("t", "x"), name="u")


def output_of_script(source, *arguments):
    return call(sys.executable, "-c", source, *arguments, env=ENVIRONMENT)

"""Seeded tables with a known scaling form, and tables that have none."""
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

SHAPES = [lambda z: 0.55 + 0.4 * np.tanh(z), lambda z: (1 + (z - 0.6)**2) ** -0.8,
          lambda z: np.log1p(np.exp(2 * z)) ** 0.3, lambda z: 0.2 + np.exp(-(z + 0.3)**2 / 2)]


@dataclass
class Table:
    columns: dict[str, Any]  # the independent variables, then y, then perhaps its errors dy
    constants: dict[str, float]  # the true value of each constant of the result

    def flags(self) -> list[str]:
        independent = ",".join(name for name in self.columns if name not in ("y", "dy"))
        return ["--independent", independent, *(["--errors", "dy"] if "dy" in self.columns else [])]

    def save(self, path: Path) -> Path:
        rows = np.column_stack([np.ravel(column) for column in self.columns.values()])
        np.savetxt(path, rows, "%.12g", ",", header=",".join(self.columns), comments="")
        return path


def measured(rng, columns, y, noise, constants):
    """With relative, absolute or stated errors, at random."""
    kind = rng.integers(3)
    errors = noise * [np.abs(y), np.abs(y).mean() + 0 * y, np.abs(y) * rng.uniform(0.5, 2, y.shape)][kind]
    stated = {"dy": errors} if kind == 2 else {}
    return Table({**columns, "y": y + errors * rng.standard_normal(y.shape), **stated}, constants)


def exponent(rng, low, high):
    return rng.choice([-1, 1]) * rng.uniform(low, high)


def spoilt(shape, z, time, drift):
    """The curve narrows and tilts along the flow, smoothly, and in a way that no other exponents undo."""
    time = (time - time.mean()) / time.std()
    return shape(z) * (1 + drift * time * np.cos(4 * np.tanh(z / 2.5)) + drift * (time**2 - 1) * np.tanh(z) / 2)


def finite_size(rng, drift=0.0, points=None):
    sizes = 8.0 * 2 ** np.arange(rng.integers(3, 7))[:, None]
    gain, rate, critical = exponent(rng, 0.1, 1), rng.uniform(0.5, 1.3), rng.uniform(0.5, 3)
    steps = np.linspace(-2.5, 2.5, points or rng.integers(15, 35))
    p = critical + steps * (sizes if rng.random() < 0.5 else np.exp(np.log(sizes).mean()) + 0 * sizes) ** -rate
    y = sizes**-gain * spoilt(rng.choice(SHAPES), (p - critical) * sizes**rate, np.log(sizes), drift)
    return measured(rng, {"L": sizes + 0 * p, "p": p}, y, 10 ** rng.uniform(-2.7, -1.7),
                    {"exponent of L on y": gain, "exponent of L on p": rate, "critical p": critical})


def similarity(rng, drift=0.0, points=None):
    times = np.geomspace(1, rng.uniform(6, 30), rng.integers(3, 7))[:, None]
    gain, rate = exponent(rng, 0.2, 1), -rng.uniform(0.25, 0.8)
    x = np.linspace(-3, 3, points or rng.integers(20, 40)) * times.mean() ** -rate + 0 * times
    y = times**-gain * spoilt(rng.choice(SHAPES), x * times**rate, np.log(times), drift)
    return measured(rng, {"t": times + 0 * x, "x": x}, y, 10 ** rng.uniform(-2.7, -1.7),
                    {"exponent of t on y": gain, "exponent of t on x": rate})


def wave(rng, drift=0.0, points=None):
    t, x = rng.uniform([[0], [-3]], [[2], [3]], (2, 5 * points if points else rng.integers(80, 250)))
    gain, speed = exponent(rng, 0.1, 0.5), exponent(rng, 0.3, 1.5)
    y = np.exp(-gain * t) * spoilt(rng.choice(SHAPES), x + speed * (t - 1), t, drift)
    return measured(rng, {"t": t, "x": x}, y, 10 ** rng.uniform(-2.7, -1.7),
                    {"rate of t on y": gain, "slope of t on x": speed})


def power_law(rng, drift=0.0, points=None):
    x = np.geomspace(1, 10 ** rng.uniform(1.5, 4), 5 * points if points else rng.integers(25 if drift else 10, 60))
    gain, place = exponent(rng, 0.2, 0.8), np.linspace(-3, 3, len(x))
    y = 3 * x**gain * (1 + 2 * drift * np.sin(1.5 * place + rng.uniform(0, 6)))
    return measured(rng, {"x": x}, y, 10 ** rng.uniform(-2.7, -1.7), {"exponent of x": gain})


KINDS = [finite_size, finite_size, similarity, wave, power_law]


def seeded(seed: int, drift: float = 0.0, points: int | None = None) -> Table:
    return KINDS[seed % len(KINDS)](np.random.default_rng(seed), drift, points)


def misses(answer: dict[str, Any], table: Table) -> list[float] | None:
    """How many standard errors each constant is off, or None if the form is another than the true one."""
    found = {c["name"]: c for c in answer["collapse"]["constants"] if c["name"] != "factor"}
    if found.keys() != table.constants.keys():
        return None
    return [(found[name]["value"] - truth) / found[name]["error"] for name, truth in table.constants.items()]

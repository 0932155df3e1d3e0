"""Seeded problems whose symmetries in the linear ansatz are known exactly.

A field is a dict from (direction, function) to its coefficient. Every constant is random, so none is rational.
"""
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.integrate import solve_ivp

Array = NDArray[Any]
Rng = np.random.Generator
Box = list[tuple[float, float]]
Draw = Callable[[Box], Array]  # gives points of a box, one variable a row
Field = dict[tuple[str, str], float]


@dataclass
class Problem:
    inputs: dict[str, Array]  # the independent variables, then any parameters or labels
    values: dict[str, Array]
    generators: list[Field]
    flags: list[str] = field(default_factory=list)


Kind = Callable[[Rng, Draw], Problem]


def sites(rng: Rng, count: int, box: Box, sampling: str) -> Array:
    """About `count` points of the box, one variable a row."""
    dimension = len(box)
    if sampling in ("grid", "unequal grid"):
        stretch = np.ones(dimension)
        if sampling == "unequal grid" and dimension > 1:
            stretch[rng.permutation(dimension)[:2]] = 2.5, 1 / 2.5
        axes = [np.linspace(0, 1, round(s * count ** (1 / dimension))) for s in stretch]
        unit = np.reshape(np.meshgrid(*axes), (dimension, -1))
    elif sampling == "clusters":
        centres = rng.uniform(0.05, 0.95, (dimension, 12))
        unit = 1 - abs(1 - abs(centres[:, rng.integers(12, size=count)] + rng.normal(0, 0.08, (dimension, count))))
    else:
        unit = rng.uniform(0, 1, (dimension, count))
    if sampling == "holes":
        for centre in rng.uniform(0.2, 0.8, (2, dimension, 1)):
            unit = unit[:, np.linalg.norm(unit - centre, axis=0) > 0.07 * dimension]
    low, high = np.transpose(box)[:, :, None]
    return low + (high - low) * unit


def generic(rng: Rng, *variables: Array) -> Array:
    """A smooth function with no symmetry and a standard deviation near 1: a few waves across the variables' range."""
    unit = np.array([(v - v.min()) / np.ptp(v) for v in variables])
    waves = 3 + len(variables)
    numbers = rng.uniform(2, 9, (waves, len(unit))) * rng.choice([-1, 1], (waves, len(unit))) / np.sqrt(len(unit))
    total = rng.uniform(0.5, 1, waves) @ np.sin(numbers @ unit + rng.uniform(0, 7, (waves, 1)))
    return total / total.std()


def signed(rng: Rng, low: float, high: float) -> float:
    return rng.uniform(low, high) * rng.choice([-1, 1])


def solution(names: str, points: Array, u: Array, generators: list[Field]) -> Problem:
    return Problem(dict(zip(names, points)), {"u": u}, generators, ["--independent", ",".join(names)])


def exponential(rng: Rng, draw: Draw) -> Problem:
    x, = points = draw([(-1, 2)])
    k, b = signed(rng, 0.8, 2), rng.normal()
    return solution("x", points, np.exp(k * x) + b, [{("x", "1"): 1, ("u", "u"): k, ("u", "1"): -k * b}])


def power_law(rng: Rng, draw: Draw) -> Problem:
    x, = points = draw([(0.1, 4)])
    a = rng.uniform(-1.8, -1.2) if rng.random() < 0.5 else rng.uniform(2.3, 3.7)
    return solution("x", points, x**a, [{("x", "x"): 1, ("u", "u"): a}])


def spiral(rng: Rng, draw: Draw) -> Problem:
    t, = draw([(0, 8)])
    g, w = rng.uniform(-0.3, 0.1), rng.uniform(0.8, 2)
    values = {"x": np.exp(g * t) * np.cos(w * t), "y": np.exp(g * t) * np.sin(w * t)}
    flow = {("t", "1"): 1, ("x", "x"): g, ("x", "y"): -w, ("y", "x"): w, ("y", "y"): g}
    return Problem({"t": t}, values, [flow], ["--independent", "t"])


def similarity(rng: Rng, draw: Draw) -> Problem:
    t, x = points = draw([(0.7, 3), (-2, 2)])
    a, b = signed(rng, 0.3, 1), rng.uniform(0.3, 0.8)
    return solution("tx", points, t**a * generic(rng, x / t**b), [{("t", "t"): 1, ("x", "x"): b, ("u", "u"): a}])


def growing_wave(rng: Rng, draw: Draw) -> Problem:
    t, x = points = draw([(0, 2), (-2, 2)])
    g, c = signed(rng, 0.3, 0.8), signed(rng, 0.3, 1.5)
    flow = {("t", "1"): 1, ("x", "1"): c, ("u", "u"): g}
    return solution("tx", points, np.exp(g * t) * generic(rng, x - c * t), [flow])


def travelling_wave(rng: Rng, draw: Draw) -> Problem:
    t, x = points = draw([(0, 2), (-2, 2)])
    c = signed(rng, 0.3, 1.5)
    return solution("tx", points, generic(rng, x - c * t), [{("t", f): 1, ("x", f): c} for f in "1txu"])


def falling_wave(rng: Rng, draw: Draw) -> Problem:
    t, x = points = draw([(-1, 1), (-2, 2)])
    a, k = signed(rng, 1, 2), signed(rng, 0.3, 1)
    flow = {("t", "1"): 1, ("x", "t"): a, ("u", "1"): k}
    return solution("tx", points, generic(rng, x - a * t**2 / 2) + k * t, [flow])


def elliptic_hill(rng: Rng, draw: Draw) -> Problem:
    x, y = points = draw([(-1, 1), (-1, 1)])
    a = rng.uniform(0.5, 2)
    return solution("xy", points, generic(rng, x**2 + a * y**2), [{("x", "y"): -a, ("y", "x"): 1}])


def similarity_3d(rng: Rng, draw: Draw) -> Problem:
    t, x, y = points = draw([(1, 2), (-1, 1), (-1, 1)])
    a, b, c = signed(rng, 0.3, 1), *rng.uniform(0.3, 0.8, 2)
    flow = {("t", "t"): 1, ("x", "x"): b, ("y", "y"): c, ("u", "u"): a}
    return solution("txy", points, t**a * generic(rng, x / t**b, y / t**c), [flow])


def generic_solution(names: str) -> Kind:
    def problem(rng: Rng, draw: Draw) -> Problem:
        points = draw([(-1, 1)] * len(names))
        return solution(names, points, generic(rng, *points), [])
    return problem


def parameter_family(x: Array, c: Array, u: Array, generators: list[Field]) -> Problem:
    return Problem({"x": x, "C": c}, {"u": u}, generators, ["--independent", "x", "--parameters", "C"])


def exponential_family(rng: Rng, draw: Draw) -> Problem:
    x, c = draw([(-1, 1), (0.5, 2)])
    return parameter_family(x, c, c * np.exp(signed(rng, 0.8, 2) * x), [{("x", "1"): 1}, {("u", "u"): 1}])


def generic_family(rng: Rng, draw: Draw) -> Problem:
    x, c = draw([(-1, 1), (0, 1)])
    return parameter_family(x, c, generic(rng, x) + c * (4 + generic(rng, x)), [])


def ensemble(rng: Rng, rate: Callable[..., ArrayLike], starts: Array, observed: str,
             generators: list[Field]) -> Problem:
    """Trajectories from the `starts`, one a column, each observed over a span and at times of its own."""
    runs = starts.shape[1]
    flow = solve_ivp(lambda t, y: np.ravel(rate(t, *y.reshape(starts.shape))), (0, 2), starts.ravel(), "DOP853",
                     rtol=1e-13, atol=1e-14, dense_output=True)
    times = np.linspace(0, 2, 240)
    states = flow.sol(times).reshape(len(starts), runs, -1)
    first, last, stride = (rng.integers(low, high, (runs, 1)) for low, high in ((0, 40), (180, 240), (2, 4)))
    steps = np.arange(len(times))
    run, step = np.nonzero((steps >= first) & (steps <= last) & (steps % stride == 0))
    values = {name: states[i, run, step] for i, name in enumerate(observed)}
    return Problem({"t": times[step], "run": run}, values, generators, ["--independent", "t", "--by", "run"])


def logistic_runs(rng: Rng, _: Draw) -> Problem:
    r = rng.uniform(0.7, 1.5)
    return ensemble(rng, lambda t, u: r * u * (1 - u), rng.uniform(0.05, 2, (1, 60)), "u", [{("t", "1"): 1}])


def forced_runs(rng: Rng, _: Draw) -> Problem:
    a, w = rng.uniform(0.5, 1), rng.uniform(1.5, 3)
    return ensemble(rng, lambda t, u: a * np.sin(2 * u) + np.cos(w * t + u), rng.uniform(-2, 2, (1, 80)), "u", [])


def pendulum_runs(rng: Rng, _: Draw) -> Problem:
    w = rng.uniform(1, 3)
    return ensemble(rng, lambda t, u, v: (v, -w * np.sin(u)), rng.uniform(-2, 2, (2, 300)), "u", [{("t", "1"): 1}])


def limit_cycle_runs(rng: Rng, _: Draw) -> Problem:
    w = rng.uniform(0.5, 2)

    def rate(_: float, x: Array, y: Array) -> tuple[Array, Array]:
        growth = np.cos(np.sqrt(1 + x**2 + y**2))
        return growth * x - w * y, growth * y + w * x
    return ensemble(rng, rate, rng.uniform(-2, 2, (2, 300)), "xy", [{("t", "1"): 1}, {("x", "y"): -1, ("y", "x"): 1}])


def ellipse(rng: Rng, draw: Draw) -> Problem:
    angle, = draw([(0, 2 * np.pi)])
    a = rng.uniform(0.5, 2)
    return Problem({}, {"x": a * np.cos(angle), "y": np.sin(angle)}, [{("x", "y"): -a * a, ("y", "x"): 1}])


def torus(rng: Rng, draw: Draw) -> Problem:
    around, across = draw([(0, 2 * np.pi)] * 2)
    tube = rng.uniform(0.35, 0.6)
    radius = 1 + tube * np.cos(across)
    values = {"x": radius * np.cos(around), "y": radius * np.sin(around), "z": tube * np.sin(across)}
    return Problem({}, values, [{("x", "y"): -1, ("y", "x"): 1}])


def blob(rng: Rng, draw: Draw) -> Problem:
    angle, = draw([(0, 2 * np.pi)])
    radius = 1 + sum(rng.uniform(0.05, 0.12) * np.cos(k * angle + rng.uniform(0, 7)) for k in (3, 4))
    return Problem({}, {"x": radius * np.cos(angle), "y": radius * np.sin(angle)}, [])


def broken(symmetric: Kind) -> Kind:
    """The problem with a generic function added to each value, of 1% of its standard deviation."""
    def problem(rng: Rng, draw: Draw) -> Problem:
        result = symmetric(rng, draw)
        for name, value in result.values.items():
            result.values[name] = value + 0.01 * value.std() * generic(rng, *result.inputs.values())
        result.generators = []
        return result
    return problem


SOLUTIONS = [exponential, power_law, spiral, similarity, growing_wave, travelling_wave, falling_wave, elliptic_hill,
             similarity_3d]

# Each kind of problem, by group and name.
KINDS: dict[str, dict[str, Kind]] = {
    "one solution": {kind.__name__: kind for kind in SOLUTIONS},
    "family": {kind.__name__: kind for kind in (exponential_family, logistic_runs, pendulum_runs, limit_cycle_runs)},
    "point set": {kind.__name__: kind for kind in (ellipse, torus)},
    "no symmetry": {**{f"generic_{names}": generic_solution(names) for names in ("x", "tx", "txy")},
                    **{kind.__name__: kind for kind in (generic_family, forced_runs, blob)}},
    "broken by 1%": {f"broken_{kind.__name__}": broken(kind) for kind in (spiral, similarity, travelling_wave)},
}

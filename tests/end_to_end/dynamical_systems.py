"""Classic ODEs with their textbook first integrals, and noisy runs of them."""
from pathlib import Path
from typing import NamedTuple

import numpy as np
import sympy as sp
from jet_calculus import formula
from simulations import trajectories


class System(NamedTuple):
    rates: dict[str, str]
    low: list[float]  # The box of the initial values.
    high: list[float]
    end: float
    integrals: list[str] = []


def pendulum(damping: float = 0) -> System:
    return System({"q": "p", "p": f"-sin(q) - {damping}*p"}, [-2, -0.8], [2, 0.8], 20,
                  [] if damping else ["p^2/2 - cos(q)"])


CONSERVATIVE = {
    "pendulum": pendulum(),
    "rigid body": System({"a": "-b*c/6", "b": "2*a*c/3", "c": "-a*b/2"}, [-1.5] * 3, [1.5] * 3, 20,
                         ["a^2 + b^2 + c^2", "a^2 + b^2/2 + c^2/3"]),
    "Lotka-Volterra": System({"x": "1.13*x - 0.41*x*y", "y": "0.17*x*y - 0.47*y"}, [1, 1], [6, 6], 20,
                             ["0.17*x - 0.47*log(x) + 0.41*y - 1.13*log(y)"]),
    "SIR": System({"S": "-0.53*S*I", "I": "0.53*S*I - 0.14*I", "R": "0.14*I"}, [0.6, 0.01, 0], [1, 0.1, 0.2], 40,
                  ["S + I + R", "0.14*log(S) + 0.53*R"]),
    "Henon-Heiles": System({"x": "p", "y": "q", "p": "-x - 2*x*y", "q": "-y - x^2 + y^2"}, [-0.25] * 4, [0.25] * 4, 40,
                           ["(p^2 + q^2 + x^2 + y^2)/2 + x^2*y - y^3/3"]),
}
DISSIPATIVE = {
    "Lorenz": System({"x": "10*(y - x)", "y": "x*(28 - z) - y", "z": "x*y - 8*z/3"}, [-10, -10, 15], [10, 10, 35], 4),
    "van der Pol": System({"x": "y", "y": "(1 - x^2)*y - x"}, [-2, -2], [2, 2], 20),
    "damped pendulum": pendulum(0.05),
}


def write_runs(system: System, path: Path, seed: int = 0, noise: float = 0.01, tolerance: float = 1e-10,
               kept: int | None = None) -> list[object]:
    """Saves 8 runs of 400 samples of the first `kept` variables, and gives the arguments that read them."""
    rng, names = np.random.default_rng(seed), list(system.rates)
    rates = sp.lambdify([sp.Symbol(name) for name in ["t", *names]], [formula(rate) for rate in system.rates.values()])
    table = trajectories(rates, names[:kept], rng.uniform(system.low, system.high, (8, len(names))), system.end, 400,
                         tolerance)
    for name in names[:kept]:
        table[name] = table[name] + noise * table[name].std() * rng.standard_normal(len(table[name]))
    np.savetxt(path, np.column_stack(list(table.values())), delimiter=",", header=",".join(table), comments="")
    return [path, "--independent", "t", "--by", "run"]

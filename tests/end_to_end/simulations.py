"""Ordinary simulations, as tables with one sample a row."""
import numpy as np
from scipy.integrate import solve_ivp

Table = dict[str, np.ndarray]


def grid_table(axes: Table, fields: Table) -> Table:
    mesh = np.meshgrid(*axes.values(), indexing="ij")
    return {name: values.ravel() for name, values in [*zip(axes, mesh), *fields.items()]}


class Torus:
    """A periodic box with spectral derivatives."""

    def __init__(self, points, length=2 * np.pi, dimension=1, seed=0):
        self.axes = {name: np.arange(points) * length / points for name in "xyz"[:dimension]}
        self.x = np.meshgrid(*self.axes.values(), indexing="ij")
        self.modes = np.meshgrid(*[np.fft.fftfreq(points, 1 / points)] * dimension, indexing="ij")
        self.k = [2 * np.pi / length * modes for modes in self.modes]
        self.laplacian = -sum(k**2 for k in self.k)
        self.dimensions = tuple(range(-dimension, 0))
        self.rng = np.random.default_rng(seed)

    def forward(self, u):
        return np.fft.fftn(u, axes=self.dimensions)

    def back(self, spectrum):
        return np.fft.ifftn(spectrum, axes=self.dimensions).real

    def d(self, u, order=1, axis=0):
        return self.back((1j * self.k[axis]) ** order * self.forward(u))

    def random_field(self, modes=3.0):
        """Smooth, and between -1 and 1."""
        envelope = np.exp(-sum(m**2 for m in self.modes) / modes**2)
        u = self.back(envelope * np.exp(2j * np.pi * self.rng.random(envelope.shape)))
        return u / abs(u).max()

    def evolve(self, start: Table, linear, rest, end, snapshots=101, steps=4) -> Table:
        """u_t = L u + rest(u), where `linear` is the symbol of L, by Runge-Kutta with an integrating factor."""
        h = end / (snapshots - 1) / steps
        half = np.exp(h / 2 * np.asarray(linear))
        state = self.forward(np.array(list(start.values())))

        def slope(spectrum):
            return self.forward(np.array(rest(*self.back(spectrum))))

        history = [self.back(state)]
        for step in range(1, (snapshots - 1) * steps + 1):
            a = slope(state)
            b = slope(half * (state + h / 2 * a))
            c = slope(half * state + h / 2 * b)
            d = slope(half**2 * state + h * half * c)
            state = half**2 * (state + h / 6 * a) + h / 3 * half * (b + c) + h / 6 * d
            if step % steps == 0:
                history.append(self.back(state))
        return self.table(np.linspace(0, end, snapshots), dict(zip(start, np.swapaxes(history, 0, 1))))

    def table(self, times, fields: Table) -> Table:
        return grid_table({"t": times, **self.axes}, fields)

    def linear_flow(self, factor, end, snapshots=101, modes=4.0) -> Table:
        """A random field whose spectrum at time t is multiplied by factor(t)."""
        times, start = np.linspace(0, end, snapshots), self.forward(self.random_field(modes))
        return self.table(times, {"u": np.array([self.back(factor(t) * start) for t in times])})


def finite_differences(slope, end, points=128, snapshots=101, steps=20) -> Table:
    """u_t = slope(u, u_x, u_xx) by central differences and Euler's method, with all their errors."""
    torus = Torus(points)
    u, dx, history = torus.random_field(), 2 * np.pi / points, []
    for _ in range(snapshots):
        history.append(u)
        for _ in range(steps):
            right, left = np.roll(u, -1), np.roll(u, 1)
            u = u + end / (snapshots - 1) / steps * slope(u, (right - left) / (2 * dx), (right - 2 * u + left) / dx**2)
    return torus.table(np.linspace(0, end, snapshots), {"u": np.array(history)})


def trajectories(slope, names, starts, end, samples, tolerance=1e-10) -> Table:
    """The leading components `names` of the solutions of y' = slope(t, *y), with a column `run` if there are many."""
    starts, times = np.atleast_2d(starts), np.linspace(0, end, samples)
    shape = starts.T.shape
    solution = solve_ivp(lambda t, y: np.ravel(slope(t, *y.reshape(shape))), (0, end), starts.T.ravel(),
                         "DOP853" if tolerance < 1e-7 else "RK45", times, rtol=tolerance, atol=tolerance / 1000)
    table = grid_table({"run": np.arange(len(starts)), "t": times}, dict(zip(names, solution.y.reshape(*shape, -1))))
    return table if len(starts) > 1 else {name: values for name, values in table.items() if name != "run"}


def with_noise(table: Table, level, seed=0) -> Table:
    rng = np.random.default_rng(seed)
    return {name: values + (name[0] in "uvw") * level * values.std() * rng.standard_normal(len(values))
            for name, values in table.items()}


def some_rows(table: Table, count) -> Table:
    rows = np.random.default_rng(0).permutation(len(table["t"]))[:count]
    return {name: values[rows] for name, values in table.items()}

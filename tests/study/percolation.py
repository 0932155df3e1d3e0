#!/usr/bin/python3
"""Makes pipelines/examples/percolation.csv by Monte Carlo, and prints it."""
import numpy as np
from scipy.ndimage import label
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

LATTICES = 400


def largest_share(size: int, p: float, rng: np.random.Generator) -> float:
    pieces, count = label(rng.random((size, size)) < p)
    # Pieces that face each other across the edges are one cluster.
    pairs = np.hstack([pieces[[0, -1]], pieces.T[[0, -1]]])
    first, second = pairs[:, pairs.all(axis=0)]
    _, clusters = connected_components(coo_matrix((first > 0, (first, second)), (count + 1, count + 1)), directed=False)
    return float(np.bincount(clusters[1:], np.bincount(pieces.ravel())[1:]).max() / size**2)


def main() -> None:
    rng = np.random.default_rng(0)
    print("# Site percolation on a periodic L by L square lattice, whose sites are occupied with the chance p.")
    print(f"# P is the largest cluster's share of all sites, as the mean of {LATTICES} lattices, and dP is its error.")
    print("L,p,P,dP")
    for size, step in (32, 0.012), (64, 0.008), (128, 0.005), (256, 0.003):
        for p in 0.59 + step * np.arange(-7, 6):
            shares = [largest_share(size, p, rng) for _ in range(LATTICES)]
            print(f"{size},{p:.3f},{np.mean(shares):.5f},{np.std(shares, ddof=1) / LATTICES**0.5:.5f}")


if __name__ == "__main__":
    main()

"""Times one weak-form fit of PySINDy, with 15 terms and 500 windows, to the arrays t, x and u of an npz file."""
import json
import sys
import time
import warnings

import numpy as np
import pysindy


def main() -> None:
    warnings.simplefilter("ignore")
    arrays = np.load(sys.argv[1])
    t, x, u = arrays["t"], arrays["x"], arrays["u"]
    start = time.perf_counter()
    powers = pysindy.PolynomialLibrary(2, include_bias=False)
    library = pysindy.WeakPDELibrary(powers, 4, np.asarray(np.meshgrid(x, t)).T, include_bias=True, K=500)
    pysindy.SINDy(feature_library=library).fit(u[..., None], t=t[1] - t[0])
    print(json.dumps({"seconds": time.perf_counter() - start}))


if __name__ == "__main__":
    main()

"""mvnkit against the quickest peer. Run: python -m benchmarks.speed [PART ...]"""

import sys

import numpy as np
import scipy
from threadpoolctl import threadpool_info

from . import dense, holding, probabilities, small_calls, sparse_models

PARTS = {
    "dense": dense.main,
    "small": small_calls.main,
    "cdf": probabilities.main,
    "sparse": sparse_models.main,
    "holding": holding.main,
}


def main() -> None:
    libraries = [info for info in threadpool_info() if info["user_api"] == "blas"]
    kernels = {f"{info.get('architecture')} x {info['num_threads']}" for info in libraries}
    print(f"NumPy {np.__version__}, SciPy {scipy.__version__}, BLAS {', '.join(kernels)}")
    print(f"{'':38} {'mvnkit':>12} {'best peer':>12}", flush=True)
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()


if __name__ == "__main__":
    main()

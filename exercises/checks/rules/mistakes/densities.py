"""Mistakes with log-densities and precisions."""

from autograder.checking import Mistake

from .. import book

NAMED = {
    "log det factor": Mistake(
        "Log-determinant off by a factor of 2",
        "The determinant of a matrix is the square of that of its factor, and the whole bracket "
        "is halved once.",
    ),
    "log det sign": Mistake(
        "Log-determinant with the wrong sign",
        "The formula has log det Σ, and that of the precision is its negative.",
    ),
    "log det missing": Mistake(
        "Log-determinant missing",
        "A wider law has a lower density, and the determinant says by how much.",
        book.LOG_DENSITY,
    ),
    "constant": Mistake(
        "Constant missing",
        "Each of the d dimensions brings its own log 2π into the bracket.",
        book.LOG_DENSITY,
    ),
    "points for dimensions": Mistake(
        "n in place of d",
        "The constant counts the dimensions, which are the columns of x, and not the points.",
        book.LOG_DENSITY,
    ),
    "half missing": Mistake(
        "The quadratic term is not halved",
        "The factor −½ applies to zᵀz too.",
        book.LOG_DENSITY,
    ),
    "no logarithm": Mistake(
        "The density, and not its logarithm",
        "Work with logarithms from the start.",
        book.LOG_DENSITY,
    ),
    "determinant out of range": Mistake(
        "Determinant under- or overflows",
        "In many dimensions neither the determinant nor the density fits in a float, though "
        "their logarithms do. Add up logarithms, and form neither.",
        book.LOG_DENSITY,
    ),
    "density underflows": Mistake(
        "Density underflows",
        "Far from the mean the density rounds to 0. Never form it: compute its logarithm directly.",
        book.LOG_DENSITY,
    ),
    "precision as cov": Mistake(
        "Precision taken as covariance",
        "The precision is Σ⁻¹. With it you multiply to evaluate, and solve to draw.",
        book.FROM_PRECISION,
    ),
    "cov as precision": Mistake(
        "Covariance taken as precision",
        "The quadratic term has Σ⁻¹. With a covariance you solve, and do not multiply.",
        book.FROM_COVARIANCE,
    ),
    "precision factor": Mistake(
        "Λ for Λᵀ",
        "The factor of the precision goes in transposed. "
        "Mind that NumPy's cholesky gives the lower factor, and SciPy's the upper.",
        book.FROM_PRECISION,
    ),
    "cov factor": Mistake(
        "Lᵀ for L",
        "The system to solve has the lower factor. "
        "Mind that NumPy's cholesky gives the lower factor, and SciPy's the upper.",
        book.FROM_COVARIANCE,
    ),
    "other triangle": Mistake(
        "The solver read the other triangle",
        "solve_triangular saw only your diagonal. Its argument lower must say which triangle "
        "your matrix fills, and the default is the upper one.",
    ),
}

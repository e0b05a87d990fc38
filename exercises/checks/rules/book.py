"""The sections of the book that checks point to."""

from autograder.checking import Section


def _section(page: str, title: str) -> Section:
    anchor = title.lower().replace(" ", "-")
    return Section(title, int(page[:2]), f"chapters/{page}.html#{anchor}")


CORRELATION = _section("01-definition", "Covariance and correlation")
RECIPE = _section("01-definition", "The sampling recipe")
ROOT_EXERCISES = _section("02-density", "Exercises")
SIGN_MATCHED = _section("03-margins", "The sign-matched pair")
JOINT_NORMALITY = _section("03-margins", "What is enough")
PAIR = _section("04-two-normals", "Making a correlated pair")
CONDITIONAL = _section("04-two-normals", "Any means and variances")
CONDITIONING = _section("04-two-normals", "Conditioning in any dimension")
RECURRENCES = _section("05-cholesky", "The recurrences")
SIGNS = _section("05-cholesky", "Uniqueness and signs")
DATA_MATRIX = _section("05-cholesky", "The data-matrix form")
FACTOR_EXERCISES = _section("05-cholesky", "Exercises")
SYMMETRIC_ROOT = _section("06-spectral", "The symmetric root")
ZERO_PIVOTS = _section("07-singular", "Zero pivots")
DEPENDENCE = _section("07-singular", "Sampling a singular law")
ROUNDING = _section("07-singular", "Zero in floating point")
JITTER = _section("07-singular", "Why not jitter")
GIBBS = _section("08-gibbs", "The algorithm")
ANY_DIMENSION = _section("08-gibbs", "In any dimension")
BURN_IN = _section("08-gibbs", "Why it works")
LOG_DENSITY = _section("09-precision", "The log-density")
FROM_COVARIANCE = _section("09-precision", "From the covariance")
SPARSE_PRECISION = _section("09-precision", "Zeros in the precision")
FROM_PRECISION = _section("09-precision", "From the precision")
PRINCIPAL_COMPONENTS = _section("11-learning", "Principal components")
ONE_UPDATE = _section("12-conditioning", "One update")
GAUSSIAN_PROCESSES = _section("12-conditioning", "Gaussian processes")
PREDICTING_A_CURVE = _section("12-conditioning", "Predicting a curve")
KALMAN_FILTER = _section("12-conditioning", "The Kalman filter")

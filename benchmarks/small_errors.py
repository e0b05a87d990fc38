"""Samplers that are right but for 5% in one variance, or 0.03 in one correlation.

Each call picks the entry and the direction at random.
"""

_SLIPS = {
    "variance": """
def slip(cov, rng):
    scale = np.ones(len(cov))
    scale[rng.integers(len(cov))] = rng.choice([0.95, 1.05]) ** 0.5
    return cov * np.outer(scale, scale)
""",
    "correlation": """
def slip(cov, rng):
    cov = np.array(cov, dtype=float)
    if len(cov) in (2, 3):
        i, j = rng.choice(len(cov), 2, replace=False)
        cov[i, j] += rng.choice([-0.03, 0.03]) * np.sqrt(cov[i, i] * cov[j, j])
        cov[j, i] = cov[i, j]
    return cov
""",
}

_SAMPLERS = {
    ("correlation", "correlated_pair"): """
def correlated_pair(rho, n, rng):
    return rng.multivariate_normal([0, 0], slip([[1, rho], [rho, 1]], rng), n)
""",
    ("cholesky", "sample"): """
def sample(mean, cov, n, rng):
    return rng.multivariate_normal(mean, slip(cov, rng), n)
""",
    ("samplers", "sample_precision"): """
def sample_precision(mean, precision, n, rng):
    return rng.multivariate_normal(mean, slip(np.linalg.inv(precision), rng), n)
""",
    ("samplers", "gibbs"): """
from scipy import signal

def gibbs(mean, sd, rho, n, burn, rng):
    cov = np.array([[1, rho], [rho, 1]])
    cov = slip(cov, rng) if abs(rho) < 0.9 else cov
    scale = np.sqrt(cov.diagonal())
    rho = cov[0, 1] / scale.prod()
    steps = signal.lfilter([np.sqrt(1 - rho**2)], [1, -rho], rng.standard_normal(2 * (burn + n)))
    return mean + sd * scale * steps.reshape(-1, 2)[burn:]
""",
}

# Sizes that come from normals of correlation 0.306 raise the pair's correlation by 0.03.
_SIGN_MATCHED = """
def sign_matched_pair(n, rng):
    Z = rng.multivariate_normal([0, 0], {}, n)
    return abs(Z) * np.sign(Z[:, :1])

sign_matched_corr = 2 / np.pi
"""

#: The code of each, by assignment, question and kind of error.
SMALL_ERRORS = {
    (*question, kind): slip + code
    for question, code in _SAMPLERS.items()
    for kind, slip in _SLIPS.items()
} | {
    ("correlation", "ex4", "variance"): _SLIPS["variance"]
    + _SIGN_MATCHED.format("slip(np.eye(2), rng)"),
    ("correlation", "ex4", "correlation"): _SIGN_MATCHED.format("[[1, 0.306], [0.306, 1]]"),
}

"""Mistakes of samplers."""

from autograder.checking import Mistake

from .. import book

NAMED = {
    "squeezed": Mistake(
        "An axis of length 1 was dropped",
        "Some library samplers do that. Reshape the result to n×d.",
    ),
    "columns": Mistake("Draws as columns", "Each draw is a row, so the result is n×d."),
    "factor not transposed": Mistake(
        "Covariance LᵀL, not LLᵀ",
        "With draws as rows, the lower factor goes in transposed. "
        "Mind that SciPy's cholesky gives the upper one, which is transposed already.",
        book.DATA_MATRIX,
    ),
    "times cov": Mistake(
        "Multiplied by Σ",
        "Your draws have covariance Σ². The normals are multiplied by a root of Σ.",
        book.RECIPE,
    ),
    "correlation for cov": Mistake(
        "Correlation for covariance",
        "The correlations are right, but every variance is 1.",
        book.CORRELATION,
    ),
    "no correlation": Mistake(
        "Correlations lost",
        "The variances are right, but the coordinates are uncorrelated.",
    ),
    "mean omitted": Mistake("Mean omitted", "Your draws are centred on 0."),
    "mean first": Mistake(
        "Mean added before the factor",
        "The factor then acts on the mean too. Add the mean last.",
    ),
    "uniform": Mistake(
        "Uniform draws",
        "Start from standard normals. rng.random and rng.uniform do not give those.",
        book.RECIPE,
    ),
    "one normal": Mistake(
        "One normal reused",
        "Your draws lie on a line. Each coordinate needs a normal of its own.",
        book.RECIPE,
    ),
    "repeated rows": Mistake(
        "The same draw repeated",
        "Every row needs fresh normals. Is a generator made or seeded inside the loop?",
    ),
    "seeded": Mistake(
        "A seed inside the function",
        "Every call then gives the same draws. Use the generator rng that is passed in.",
    ),
    "not jointly normal": Mistake(
        "Not jointly normal",
        "The right mean and covariance are not enough, even with normal margins. "
        "Make each draw a linear function of independent normals.",
        book.JOINT_NORMALITY,
    ),
    "pair weights": Mistake(
        "The weights of the two-variable formula",
        "Each output has correlation ρ with X₀, so two outputs have ρ². "
        "Work out the covariance of two outputs, and choose the weights from that.",
    ),
    "many inputs": Mistake(
        "More than two inputs",
        "A whole factor is not needed. Give each output one shared input, and one of its own.",
    ),
    "own share": Mistake(
        "Variances that are not 1",
        "The shared part is right. The squares of an output's two weights must add up to 1.",
    ),
    "size forgotten": Mistake(
        "Y₂ has a sign of its own",
        "Its sign is independent of Y₁'s. "
        "Take the absolute value of Z₂ first, then give it the sign of Z₁.",
    ),
    "sign forgotten": Mistake(
        "Sign not applied",
        "Your Y₂ is never negative. It takes the sign of Z₁.",
    ),
    "joint normal": Mistake(
        "The joint normal",
        "This is the normal pair with the same correlation. It fills all four quadrants.",
    ),
    "estimate": Mistake(
        "An estimate, or too few decimals",
        "This is near. Work out the true value, which draws give only roughly.",
    ),
    "one size": Mistake(
        "The mean of one size",
        "This is E|Z|. The product Y₁Y₂ has two such factors.",
        book.SIGN_MATCHED,
    ),
}

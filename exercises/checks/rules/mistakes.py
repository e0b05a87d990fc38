"""The mistakes that checks can name. Trials refer to them by key."""

from autograder.checking import Mistake

from . import book

MISTAKES = {
    # Factors
    "upper": Mistake(
        "Upper for lower",
        "This is Lᵀ. The zeros of L lie above the diagonal.",
        book.RECURRENCES,
    ),
    "not cleared": Mistake(
        "Other triangle not cleared",
        "The lower triangle is right, but every entry above the diagonal must be 0.",
        book.RECURRENCES,
    ),
    "sum range": Mistake(
        "Sum over the wrong range",
        "The sums run over all the columns before the current one. Python's range and slices "
        "already stop one short of their end.",
        book.RECURRENCES,
    ),
    "sum row": Mistake(
        "Sum over the wrong row",
        "Off the diagonal, the sum multiplies entries of row k by entries of row j.",
        book.RECURRENCES,
    ),
    "no division": Mistake(
        "No division by the pivot",
        "An entry below the diagonal is divided by the diagonal entry of its column.",
        book.RECURRENCES,
    ),
    "root off diagonal": Mistake(
        "Root taken off the diagonal",
        "Only the diagonal entries have a square root.",
        book.RECURRENCES,
    ),
    "no squares": Mistake(
        "Squares forgotten",
        "Under the root, it is the squares of the row's earlier entries that are subtracted.",
        book.RECURRENCES,
    ),
    "truncated": Mistake(
        "An integer array truncates",
        "An array made like an integer input holds integers only. Make L an array of floats.",
        book.RECURRENCES,
    ),
    "overwritten": Mistake(
        "Argument overwritten",
        "The caller still needs what they passed in. Write into a new array.",
        book.RECURRENCES,
    ),
    # Typed answers
    "few decimals": Mistake(
        "Fewer than five decimals",
        "Your entries are close. Give each to at least five decimals.",
        book.RECURRENCES,
    ),
    "matrix for factor": Mistake(
        "Σ in place of L",
        "This is the covariance matrix itself. The question asks for its factor.",
        book.RECURRENCES,
    ),
    "positive root": Mistake(
        "Positive root taken",
        "This is the factor of Exercise 5. Here ℓ₂₂ is the negative root.",
        book.SIGNS,
    ),
    "only pivot negated": Mistake(
        "Only ℓ₂₂ negated",
        "Later entries are computed from ℓ₂₂. Carry the new value through the recurrences.",
        book.SIGNS,
    ),
    "other weights": Mistake(
        "Weights for another variable",
        "These weights express Y₁ or Y₂ by the other two. Solve the relation for Y₃.",
        book.DEPENDENCE,
    ),
    # Singular matrices
    "negative radicand": Mistake(
        "Root of a tiny negative number",
        "A radicand that is 0 on paper can round to just below 0. Treat it as 0.",
        book.ROUNDING,
    ),
    "zero pivot": Mistake(
        "Division by a zero pivot",
        "Below a pivot of 0 the recurrence reads 0/0. Those entries are 0.",
        book.ZERO_PIVOTS,
    ),
    "jitter": Mistake(
        "Jitter",
        "The diagonal was raised a little, so this is the factor of another matrix.",
        book.JITTER,
    ),
    # Samplers
    "columns": Mistake(
        "Draws as columns",
        "Each draw is a row, so the result is n×d.",
        book.DATA_MATRIX,
    ),
    "factor not transposed": Mistake(
        "Covariance LᵀL, not LLᵀ",
        "With draws as rows, the factor goes in transposed.",
        book.DATA_MATRIX,
    ),
    "times cov": Mistake(
        "Multiplied by Σ",
        "Your draws have covariance Σ². The normals are multiplied by a root of Σ.",
        book.DATA_MATRIX,
    ),
    "correlation for cov": Mistake(
        "Correlation for covariance",
        "The correlations are right, but every variance is 1.",
        book.DATA_MATRIX,
    ),
    "no correlation": Mistake(
        "Correlations lost",
        "The variances are right, but the coordinates are independent.",
        book.DATA_MATRIX,
    ),
    "mean omitted": Mistake(
        "Mean omitted",
        "Your draws are centred on 0.",
        book.DATA_MATRIX,
    ),
    "mean first": Mistake(
        "Mean added before the factor",
        "The factor then acts on the mean too. Add the mean last.",
        book.DATA_MATRIX,
    ),
    "uniform": Mistake(
        "Uniform draws",
        "The recipe starts from standard normals, and rng.random is uniform on [0, 1).",
        book.DATA_MATRIX,
    ),
    "one normal": Mistake(
        "One normal reused",
        "Your draws lie on a line. Each draw needs d independent normals.",
        book.DATA_MATRIX,
    ),
    "repeated rows": Mistake(
        "The same draw repeated",
        "Every row needs fresh normals. Is a generator made or seeded inside the loop?",
        book.DATA_MATRIX,
    ),
    "pair weights": Mistake(
        "The weights of the two-variable formula",
        "Each output has correlation ρ with X₀, so two outputs have ρ². "
        "Work out the covariance of two outputs, and choose the weights from that.",
        book.EXERCISES,
    ),
}

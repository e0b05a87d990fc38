"""Mistakes with correlations, conditionals and fitted lines."""

from autograder.checking import Mistake

from .. import book

NAMED = {
    "overwritten": Mistake(
        "Argument overwritten",
        "The caller still needs what they passed in. Write into a new array, and mind that "
        "operators such as /= and += work in place.",
    ),
    "divides by variances": Mistake(
        "Divided by variances",
        "The diagonal holds variances. A covariance is divided by two standard deviations, "
        "that of its row and that of its column. A plain vector, even with .T, "
        "only reaches the columns.",
    ),
    "times variances": Mistake(
        "Square root forgotten on the way back",
        "You multiplied by variances. A correlation is multiplied by their roots, the standard "
        "deviations, and sd holds just those.",
    ),
    "extra root": Mistake(
        "One square root too many",
        "sd holds standard deviations already, and not variances.",
    ),
    "one side": Mistake(
        "Scaled on one side only",
        "Entry (i, j) takes one factor for its row and one for its column. "
        "A plain vector broadcasts along the columns only.",
    ),
    "elementwise": Mistake(
        "Elementwise where a matrix product is due",
        "On arrays, * multiplies entry by entry. The matrix product is @.",
    ),
    "transposed sandwich": Mistake("AᵀΣA for AΣAᵀ", "The transpose goes on the right."),
    "no transpose": Mistake(
        "Transpose missing",
        "A covariance is a product of two deviations, so A acts twice: once transposed.",
    ),
    "rho not squared": Mistake(
        "1 − ρ for 1 − ρ²",
        "It is variances that add up, so ρ enters squared.",
    ),
    "a not squared": Mistake("1 − a for 1 − a²", "It is the squares of a and b that add up to 1."),
    "missing root": Mistake(
        "Square root missing",
        "You used a variance where its root, the standard deviation, is due.",
    ),
    "sign ignored": Mistake("sign ignored or reversed", "This is the result for the other sign."),
    "signs alike": Mistake(
        "± and ∓ mixed up",
        "The sign enters c as it is, and d reversed.",
    ),
    "transposed": Mistake("Transposed", "Your rows are the columns of the right matrix."),
    "not centred": Mistake(
        "Mean not centred",
        "What counts is how far a value lies from its own mean. Subtract that mean first.",
    ),
    "own mean omitted": Mistake(
        "Mean not added back",
        "The conditional mean starts from the variable's own mean.",
    ),
    "ratio inverted": Mistake(
        "Ratio of standard deviations inverted",
        "The standard deviation of the variable that you predict goes on top.",
    ),
    "ratio omitted": Mistake(
        "Ratio of standard deviations left out",
        "ρ alone is the slope only in standard units.",
    ),
    "covariance for rho": Mistake(
        "Covariance in place of ρ",
        "The entry off the diagonal is a covariance. Turn it into the correlation first.",
        book.CORRELATION,
    ),
    "variances for sd": Mistake(
        "Variances in place of standard deviations",
        "The diagonal of cov holds σ₁² and σ₂².",
    ),
    "sd for variance": Mistake(
        "Standard deviation for variance",
        "The question asks for the variance, which is its square.",
    ),
    "marginal spread": Mistake(
        "Marginal spread for conditional",
        "Knowing the other variable leaves less spread than there was before.",
    ),
    "other variable": Mistake(
        "The variables changed roles",
        "It is the second variable that is predicted from the first.",
    ),
    "order swapped": Mistake(
        "In the other order",
        "Both numbers are right. They go the other way round.",
    ),
    "mixed divisors": Mistake(
        "n and n − 1 mixed",
        "np.cov divides by n − 1, and np.var by n. Use the same for both.",
    ),
    "through origin": Mistake(
        "Line through the origin",
        "The slope comes from the deviations from the two means.",
    ),
}

"""Mistakes in conditioning, in its uses, and in principal components."""

from autograder.checking import Mistake

from .. import book

NAMED = {
    "deviation reversed": Mistake(
        "Correction with the wrong sign",
        "The mean moves by a matrix times what was seen minus what was expected, in that order.",
    ),
    "values reordered": Mistake(
        "Values matched with the wrong variables",
        "values[i] belongs to the variable given[i]. A mask or a sort loses that order.",
    ),
    "rest reordered": Mistake(
        "The other variables are out of order",
        "They must keep their order in X. A set has no order, so sort what comes out of one.",
    ),
    "covariance kept": Mistake(
        "Covariance not updated",
        "This is the covariance before anything was seen. What is seen takes some of it away.",
    ),
    "reduction added": Mistake(
        "Reduction added",
        "Conditioning never raises a variance. The second term is subtracted.",
    ),
    "indices paired": Mistake(
        "Indices paired off",
        "cov[rest, rest] is the diagonal of that block, as a vector. np.ix_ gives the whole block.",
    ),
    "kernel without 2": Mistake(
        "The kernel's 2 is missing",
        "The squared distance is divided by 2ℓ², and not by ℓ².",
        book.GAUSSIAN_PROCESSES,
    ),
    "length not squared": Mistake(
        "Length scale not squared",
        "The squared distance is divided by 2ℓ², and not by 2ℓ.",
        book.GAUSSIAN_PROCESSES,
    ),
    "kernel brackets": Mistake(
        "Multiplied by ℓ²",
        "Python reads a / 2 * b as (a / 2) * b. The divisor needs brackets.",
        book.GAUSSIAN_PROCESSES,
    ),
    "noise omitted": Mistake(
        "Noise left out",
        "The noise is independent of the rest, so its covariance adds to the covariance of what "
        "it is added to.",
    ),
    "noise squared": Mistake(
        "Noise variance squared", "noise_var is a variance already, and not a standard deviation."
    ),
    "noise everywhere": Mistake(
        "Noise added to every entry",
        "The errors are independent of one another, so their variance goes on the diagonal only.",
    ),
    "noise in prediction": Mistake(
        "Variance of a new measurement",
        "The question asks about f itself. Only the measurements have noise.",
    ),
    "sandwich reversed": Mistake("FᵀΣF for FΣFᵀ", "The transpose goes on the right."),
    "one transition": Mistake(
        "F applied once",
        "A covariance is a product of two deviations, so F acts twice: once transposed.",
    ),
    "measurement uncentred": Mistake(
        "Expected measurement not subtracted",
        "The gain acts on the surprise: how far y lies from the value that you expected of it.",
    ),
    "one for identity": Mistake(
        "1 for the identity matrix",
        "1 minus an array subtracts every entry from 1. The identity matrix is np.eye(d).",
    ),
    "smallest components": Mistake(
        "The smallest components",
        "np.linalg.eigh gives the eigenvalues in rising order, so the largest come last. "
        "The columns of its eigenvectors are in that order too, and must be reordered with them.",
    ),
    "values unsorted": Mistake(
        "Eigenvalues not sorted",
        "These are in the order that np.linalg.eig found them. Put the largest first.",
    ),
    "vectors unsorted": Mistake(
        "Eigenvectors not sorted",
        "These are in the order that np.linalg.eig found them. Each column belongs to one "
        "eigenvalue, so the order that sorts the eigenvalues must be applied to the columns too.",
    ),
    "components reversed": Mistake(
        "Components in rising order",
        "These are the right components. The one with the largest variance comes first.",
    ),
    "data uncentred": Mistake(
        "Data not centred",
        "A covariance is made of deviations. Subtract from each column its own mean first.",
    ),
    "divisor n": Mistake("Divisor n", "The sample covariance S has the divisor n − 1."),
    "no divisor": Mistake("Divisor missing", "These are sums of squares. S divides them by n − 1."),
    "scores uncentred": Mistake(
        "Rows not centred",
        "A score comes from a row less the mean row, and the mean row is added back at the end.",
    ),
    "centre omitted": Mistake(
        "Mean row not added back",
        "The scores say how far a row lies from the mean row, so the rebuilt row starts there.",
    ),
}

"""Mistakes with Cholesky factors, computed or typed, and with the symmetric root."""

from autograder.checking import Mistake

from .. import book

NAMED = {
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
    "wrong sum": Mistake(
        "Sum over the wrong range or row",
        "For entry (k, j), the sum multiplies row k by row j, over all the columns before j, "
        "whose entries must be there already. "
        "Python's range and slices start at 0, and already stop one short of their end.",
        book.RECURRENCES,
    ),
    "no division": Mistake(
        "No division by the pivot",
        "An entry below the diagonal is divided by the diagonal entry of L in its column.",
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
    "no root": Mistake(
        "No root on the diagonal",
        "This is the radicand. The diagonal entry is its square root.",
        book.RECURRENCES,
    ),
    "three by three": Mistake(
        "Works only for 3×3",
        "Take the size from the argument, and let the loops run that far.",
        book.RECURRENCES,
    ),
    "truncated": Mistake(
        "An integer array truncates",
        "An array made like an integer input holds integers only. Make L an array of floats.",
        book.RECURRENCES,
    ),
    # Typed answers
    "few decimals": Mistake(
        "Fewer than five decimals",
        "Your entries are close. Give each to at least five decimals.",
    ),
    "matrix for factor": Mistake(
        "V in place of L",
        "This is the covariance matrix itself. The question asks for its factor.",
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
    "row negated": Mistake(
        "Row 2 negated",
        "ℓ₂₁ is computed before ℓ₂₂, and cannot depend on it. Which entries come after?",
        book.SIGNS,
    ),
    "reversed product": Mistake("LᵀL for LLᵀ", "The transpose goes on the right."),
    "weights of normals": Mistake(
        "Weights of Z in place of Y",
        "The last row of L gives Y₃ in terms of Z₁ and Z₂. The question asks for Y₁ and Y₂.",
        book.DEPENDENCE,
    ),
    "other signs": Mistake(
        "Wrong choice of signs",
        "This is a root of the matrix, but look again at which pivots are to be positive.",
        book.SIGNS,
    ),
    "standard numbers": Mistake(
        "The book's numbers",
        "This answers the exercise as the book states it. You were given a matrix of your own.",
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
    # The symmetric root
    "eigenvectors transposed": Mistake(
        "Eigenvectors transposed",
        "NumPy returns the eigenvectors as columns. U stands on the left, and Uᵀ on the right.",
    ),
    "eigenvalues not rooted": Mistake(
        "Eigenvalues not rooted",
        "You have put Σ back together. The root has the square roots of its eigenvalues.",
    ),
    "half turned": Mistake(
        "UΛ^½ alone",
        "That is a root of Σ, but not the symmetric one. One more turn is due.",
    ),
    "triangular root": Mistake(
        "The Cholesky factor",
        "That is a root of Σ, but not the symmetric one.",
    ),
    "elementwise root": Mistake(
        "Elementwise root",
        "np.sqrt takes the root of each entry. A root of Σ is a matrix A with AAᵀ = Σ.",
    ),
    "eig": Mistake(
        "Eigenvectors that are not orthogonal",
        "For equal eigenvalues, np.linalg.eig need not give orthogonal ones. np.linalg.eigh does.",
    ),
    "not clipped": Mistake(
        "Negative rounding not clipped",
        "An eigenvalue that is 0 on paper can round to just below 0. Set it to 0 before the root.",
    ),
}

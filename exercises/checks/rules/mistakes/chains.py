"""Mistakes of chains. The Gibbs sampler shares others with the conditional law."""

from autograder.checking import Mistake

from .. import book

NAMED = {
    "variance as scale": Mistake(
        "Variance as scale",
        "A normal is scaled by a standard deviation, in rng.normal too. "
        "Take the root of the conditional variance.",
    ),
    "stale": Mistake(
        "Stale value of the other coordinate",
        "Each draw of a sweep must use the values that the draws before it have just made.",
    ),
    "aliased": Mistake(
        "Every row is the same",
        "If you append one array again and again, all the rows are that array. Append a copy. "
        "If you do copy, see that no generator is made inside the loop.",
    ),
    "no chain": Mistake(
        "Independent draws in place of a chain",
        "The law is right, but each state of a Gibbs chain is drawn given the one before.",
    ),
    "burn-in kept": Mistake(
        "Burn-in kept",
        "Make burn + n sweeps, and return only the last n states.",
        book.BURN_IN,
    ),
    "start kept": Mistake(
        "A sweep too few",
        "The start is not a state. With no burn-in, the first row is the result of one sweep.",
        book.BURN_IN,
    ),
    "extra sweep": Mistake(
        "A sweep too many",
        "Drop exactly burn states. With no burn-in, the first row is the result of one sweep.",
        book.BURN_IN,
    ),
    "start elsewhere": Mistake(
        "Not started at the mean", "Set both coordinates to their means first."
    ),
    "dense": Mistake(
        "A d×d array",
        "The factor has only two diagonals that are not 0. Keep each in a vector.",
    ),
    "quadratic": Mistake(
        "More than linear time",
        "Each entry needs only its neighbour. Do no work in the loop that grows with d.",
    ),
    "burn-in out of n": Mistake(
        "Burn-in taken out of n",
        "n counts the states that are kept, so there are burn + n sweeps in all.",
    ),
}

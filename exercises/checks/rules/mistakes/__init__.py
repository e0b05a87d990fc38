"""The mistakes that checks can name. Trials refer to them by key."""

from . import chains, densities, draws, factors, formulas, inference

MISTAKES = (
    formulas.NAMED | factors.NAMED | draws.NAMED | densities.NAMED | chains.NAMED | inference.NAMED
)

"""Wherever two labelled arguments meet, their order makes no difference."""

import subprocess
import sys

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import mvnkit
from mvnkit import InputError, MultivariateNormal, batch

NAMES, SHUFFLED = ["a", "b", "c"], ["c", "a", "b"]
COV = pd.DataFrame([[1, 0.5, 0.2], [0.5, 100, -3], [0.2, -3, 4]], NAMES, NAMES)
MEAN = pd.Series([0.0, 50, 7], NAMES)
POINTS = pd.DataFrame([[1, 45, 6], [0.5, 60, 9], [0, 49, 8], [2, 50, 5]], columns=NAMES)
WEIGHTS = pd.DataFrame([[1, 2, 3], [0, 1, -1]], ["p", "q"], NAMES)
LAW = MultivariateNormal(MEAN, COV)


def moments(law):
    return np.vstack([law.mean, law.cov])


#: Each takes a function that relabels or reorders one argument, along its last axis.
MEETINGS = {
    "mean and cov": lambda f: moments(MultivariateNormal(f(MEAN), COV)),
    "mean and precision": lambda f: moments(MultivariateNormal(f(MEAN), precision=COV)),
    "mean and factor": lambda f: moments(MultivariateNormal(f(MEAN), factor=WEIGHTS.T)),
    "rows and columns": lambda f: mvnkit.cholesky(f(COV).T),
    "point": lambda f: LAW.logpdf(f(MEAN + 1)),
    "points": lambda f: LAW.mahalanobis(f(POINTS)),
    "list of points": lambda f: LAW.pdf([MEAN, f(MEAN + 1)]),
    "list to fit": lambda f: MultivariateNormal.fit([MEAN, f(MEAN + 1)]).mean,
    "upper": lambda f: LAW.cdf(f(MEAN + 1)),
    "lower": lambda f: LAW.logcdf(MEAN.to_numpy() + 1, lower=f(MEAN - 1)),
    "both limits": lambda f: MultivariateNormal(MEAN.values, COV.values).cdf(
        MEAN + 1, lower=f(MEAN)
    ),
    "truncation": lambda f: LAW.sample_truncated(2, 0, lower=f(MEAN)),
    "weights": lambda f: moments(LAW.affine(f(WEIGHTS))),
    "one combination": lambda f: moments(LAW.affine(f(MEAN))),
    "offset": lambda f: LAW.affine(COV, f(MEAN)).mean,
    "observed weights": lambda f: moments(LAW.observe(f(WEIGHTS), [1, 2], 1)),
    "observed values": lambda f: moments(LAW.observe(COV, f(MEAN), 1)),
    "noise": lambda f: moments(LAW.observe(COV, MEAN, f(f(COV).T))),
    "divergence": lambda f: LAW.kl(MultivariateNormal(f(MEAN + 1), f(f(2 * COV).T))),
    "start": lambda f: mvnkit.gibbs(LAW, 2, start=f(MEAN), rng=0),
    "deviations": lambda f: mvnkit.corr_to_cov(POINTS.corr(), f(MEAN)),
    "signs": lambda f: mvnkit.cholesky_steps(COV, signs=f(pd.Series([1, -1, 1], NAMES))).factor,
    "batch points": lambda f: batch.logpdf(f(POINTS), POINTS + 1, COV.values),
    "batch means": lambda f: batch.sample(f(POINTS), COV, rng=0),
    "batch covariances": lambda f: batch.logpdf(POINTS[:2], MEAN, [COV, f(f(2 * COV).T)]),
}


@pytest.mark.parametrize("meeting", MEETINGS.values(), ids=MEETINGS)
def test_labels_are_matched_or_refused(meeting):
    expected = meeting(lambda value: value)
    assert_allclose(meeting(lambda value: value[SHUFFLED]), expected, rtol=1e-12)
    with pytest.raises(InputError, match=r"labels of .* differ") as refusal:
        meeting(lambda value: value.set_axis(["a", "b", "z"], axis=value.ndim - 1))
    assert "'z' only in" in str(refusal.value)
    assert "'c' only in" in str(refusal.value)


def test_the_density_is_that_of_the_plain_arrays():
    law = MultivariateNormal(MEAN[SHUFFLED], COV)
    expected = stats.multivariate_normal(MEAN.values, COV.values).logpdf(POINTS.values)
    assert_allclose(law.logpdf(POINTS[SHUFFLED]), expected)
    assert type(law.mean) is type(law.cov) is type(law.logpdf(POINTS)) is np.ndarray


def test_rows_of_two_frames_are_matched_too():
    assert_array_equal(LAW.cdf(POINTS + 1, lower=POINTS[::-1]), LAW.cdf(POINTS + 1, lower=POINTS))
    assert_allclose(batch.logpdf(POINTS[::-1], POINTS, COV), LAW.logpdf(MEAN))


def test_derived_laws_carry_names():
    assert MultivariateNormal([0], [[1]]).names is None
    assert MultivariateNormal(MEAN, COV.values).names == LAW.names == ("a", "b", "c")
    assert MultivariateNormal.fit(POINTS[SHUFFLED]).names == ("c", "a", "b")
    assert LAW.marginal(["c", 0]).names == ("c", "a")
    assert LAW.marginal("b").mean == [50]
    assert LAW.condition({"b": 1}).names == ("a", "c")
    assert_array_equal(LAW.condition(MEAN[["c", "a"]] + 1).mean, LAW.condition({2: 8, 0: 1}).mean)
    assert LAW.observe([1, 1, 1], 0).names == LAW.names
    assert LAW.affine(WEIGHTS).names == ("p", "q")
    assert LAW.affine(WEIGHTS.values).names is None
    assert "names: 'a', 'b', 'c'" in repr(LAW)
    assert "&lt;b&gt;" in MultivariateNormal(pd.Series({"<b>": 0}), 1)._repr_html_()


def test_an_integer_is_a_position_unless_a_series_holds_it_as_a_label():
    law = MultivariateNormal(MEAN.set_axis([2, 0, 2020]), COV.values)
    assert law.marginal([0]).names == (2,)
    assert law.condition({0: 1}).names == (0, 2020)
    assert law.condition(pd.Series({0: 1})).names == (2, 2020)
    with pytest.raises(InputError, match=r"names.index\(2020\)"):
        law.marginal([2020])


def test_tuples_and_dates_are_names():
    pairs = pd.MultiIndex.from_tuples([("x", 1), ("x", 2), ("y", 1)])
    law = MultivariateNormal(MEAN.set_axis(pairs), COV.values)
    assert law.marginal(("x", 2)).mean == law.condition({("x", 1): 0, ("y", 1): 7}).mean == [50]
    law = MultivariateNormal(MEAN.set_axis(pd.date_range("2020-01-01", periods=3)), COV.values)
    assert law.marginal(pd.Timestamp("2020-01-02")).mean == [50]


def test_the_numbers_that_pandas_gives_an_unlabelled_axis_claim_nothing():
    assert MultivariateNormal(MEAN, pd.DataFrame(COV.values)).names == LAW.names
    assert MultivariateNormal(MEAN, COV.reset_index(drop=True)).names == LAW.names
    assert_array_equal(LAW.logpdf(pd.DataFrame(POINTS.values)), LAW.logpdf(POINTS))
    backwards = pd.Series(MEAN.values)[::-1]
    assert_array_equal(MultivariateNormal(backwards, pd.DataFrame(COV.values)).mean, MEAN)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: LAW.marginal(["a", "z"]), "has 'z', but the variables are 'a', 'b', 'c'"),
        (lambda: LAW.marginal(["a", 0]), "variable 'a' more than once"),
        (lambda: LAW.marginal(slice("a", "b")), "List the names"),
        (lambda: LAW.condition({"b": pd.NA}), r"values\['b'\] = nan"),
        (lambda: LAW.logpdf(POINTS[["a", "b", "c", "a"]]), "'a' labels more than one"),
        (lambda: LAW.cdf(MEAN, lower=MEAN + 1), r"lower\['a'\] = 1"),
        (lambda: mvnkit.cholesky(COV.replace(100, -1)), r"cov\['b', 'b'\] = -1"),
        (lambda: mvnkit.cholesky(COV.replace(0.5, 50)), "weights {'a': "),
        (lambda: MultivariateNormal.fit(POINTS.assign(kind="x")), r"X\[0, 'kind'\] is 'x'"),
        (lambda: MultivariateNormal.fit([[1, 2], [3, pd.NA]]), r"X\[1, 1\].*missing"),
        (
            lambda: MultivariateNormal.fit(POINTS.convert_dtypes().replace(60, pd.NA)),
            r"X\[1, 'b'\].*missing",
        ),
        (lambda: MultivariateNormal.fit(list(np.ma.masked_equal(POINTS.values, 60))), "masked"),
        (lambda: LAW.logpdf([[0, np.ma.masked, 1]]), "masked"),
    ],
)
def test_messages_name_the_entry(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_plots_are_labelled_and_matched():
    pair = LAW.marginal(["a", "b"])
    ax = mvnkit.plot.contours(pair)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("a", "b")
    swapped = mvnkit.plot.ellipse(LAW.marginal(["b", "a"]), ax=ax)
    assert swapped.lines[-1].get_ydata().mean() == pytest.approx(50, abs=0.1)
    main = mvnkit.plot.scatter_with_marginals(POINTS[["b", "a"]], pair).axes[0]
    assert main.get_xlabel() == "b"
    assert main.lines[-1].get_xdata().mean() == pytest.approx(50, abs=0.2)
    assert mvnkit.plot.gibbs_path(mvnkit.gibbs(pair, 9), pair).axes[0].get_ylabel() == "b"
    plt.close("all")


@pytest.mark.slow
def test_pandas_is_not_imported():
    code = "import sys, mvnkit; mvnkit.MultivariateNormal(0, 1).logpdf([[0]]); print(*sys.modules)"
    assert "pandas" not in subprocess.check_output([sys.executable, "-c", code], text=True).split()


def test_numbers_that_partly_agree_are_labels_that_differ():
    law = MultivariateNormal.fit(pd.DataFrame(POINTS.values))
    with pytest.raises(InputError, match="differ"):
        law.marginal([1, 2]).kl(law.marginal([0, 1]))
    with pytest.raises(InputError, match="has 0, but the variables are 1, 2"):
        law.marginal([1, 2]).condition(pd.Series({0: 1.0}))


def test_frames_and_rows_as_pandas_hands_them_out():
    rows = list(POINTS[SHUFFLED].itertuples(index=False))
    assert_array_equal(LAW.logpdf(rows), LAW.logpdf(POINTS))
    assert LAW.logpdf(rows[0]) == LAW.logpdf(POINTS.iloc[0])
    rolling = POINTS.rolling(4).cov().iloc[-3:][SHUFFLED]
    assert_allclose(MultivariateNormal(MEAN, rolling).marginal(NAMES).cov, POINTS.cov())
    from_csv = pd.DataFrame(COV.values, [1, 2, 3], ["1", "2", "3"])
    assert_array_equal(mvnkit.cholesky(from_csv[::-1]), mvnkit.cholesky(COV))

"""The feedback page in a real browser, on a phone with no network."""

from autograder.feedback import page_path

from ..helpers import exported, grade, solved

MARKUP = "</pre><script>document.title = 'ran'</script><img src=x>"
COMMENT = (
    r"Use $\frac{\rho}{2} < 1$, not 2*a*b or $x^$. You wrote " + MARKUP + ", "
    r"$\text{</math><img src=x>} \href{javascript:go()}{y}$, [a](javascript:go()) and ![b](c)."
)


def test_the_page_names_the_mistake_and_keeps_the_students_text_as_text(copy_released, phone):
    assignment = copy_released('[course]\nbook_url = "https://example.org/mvn/"\n')
    answers = {
        "sample": "sample = lambda m, c, n, rng: m + rng.normal(size=(n, len(m))) @ cholesky(c)",
        "ex6-written": MARKUP,
        "ex7": f"def one_factor(rho, X):\n    raise ValueError({MARKUP!r})",
        "ex8": f"from IPython.display import HTML\nprint({MARKUP!r})\nHTML({MARKUP!r})",
    }
    grade(assignment, {"s1.ipynb": solved(assignment, **answers)})
    with assignment.course.gradebook() as gradebook:
        comment = gradebook.find_comment("ex6-written", "cholesky", "cholesky", "s1")
        comment.manual_comment = COMMENT
        gradebook.db.commit()
    exported(assignment)
    phone.goto(page_path(assignment, "s1").as_uri())

    assert phone.inner_text(".total") == "10 / 20"
    assert "Covariance LᵀL, not LLᵀ" in phone.inner_text("#q2")
    link = phone.get_attribute("#q2 a", "href")
    assert link == "https://example.org/mvn/chapters/05-cholesky.html#the-data-matrix-form"
    assert all(MARKUP in phone.inner_text(f"#q{number}") for number in (5, 6, 7))
    assert phone.locator("script, img:not(#q2 .verdict img)").count() == 0
    assert phone.locator("#q2 .verdict img").evaluate("picture => picture.naturalWidth") > 300
    assert phone.evaluate("document.documentElement.scrollWidth") <= 375

    assert phone.locator(".comment mfrac").text_content() == "ρ2"
    assert all(text in phone.inner_text(".comment") for text in ("2*a*b or $x^$", MARKUP))
    assert phone.locator("[href^=javascript]").count() == 0

"""A written answer as HTML."""

import re
from html.parser import HTMLParser

import pytest
from hypothesis import given
from hypothesis import strategies as st
from markupsafe import escape
from nbformat.v4 import new_markdown_cell, new_notebook

from autograder.feedback.formulas import mathml
from autograder.feedback.prose import prose_html
from autograder.record.pictures import embed_picture_files, pictures_of


def shown(source, pictures=None):
    def typeset(latex, is_display):
        return f"{'⟦' if is_display else '⟨'}{escape(latex)}⟩"

    return " ".join(re.sub("</?p>", "", prose_html(source, typeset, pictures or {})).split())


@pytest.mark.parametrize(
    ("source", "html"),
    [
        ("so $a_1 * b_1 < c$.", "so ⟨a_1 * b_1 &lt; c⟩."),
        ("$ x $ and $$y$$ z", "⟨ x ⟩ and ⟦y⟩ z"),
        ("$$a\n- b\n=\nc$$", "⟦a - b = c⟩"),
        (r"\(a\) \[b\]", "⟨a⟩ ⟦b⟩"),
        (r"\begin{align}a&=b\\[2pt]c\end{align}", r"⟦\begin{align}a&amp;=b\\[2pt]c\end{align}⟩"),
        (r"\$5 and `$x$`", "$5 and <code>$x$</code>"),
        ("$5\n\nand $6", "$5 and $6"),
        ("2*a*b and x**2 + y**2", "2*a*b and x**2 + y**2"),
        ("**Step $1$.** Go", "<strong>Step ⟨1⟩.</strong> Go"),
        ("[c]: is kept\n\nL[0](x) <!-- too -->", "[c]: is kept L[0](x) &lt;!-- too --&gt;"),
        ("- a\n+ b\n> 0, $50% + 3$", r"- a<br /> + b<br /> &gt; 0, ⟨50\% + 3⟩"),
        ("    $a$ indented", "⟨a⟩ indented"),
    ],
)
def test_formulas_are_found_and_nothing_is_swallowed(source, html):
    assert shown(source) == html


@pytest.mark.parametrize(
    "source",
    [
        "![image.png](attachment:image.png)",
        '<img src="attachment:image.png" width="400">',
        "![](data:image/png;base64,QUJD)",
        "![scan](C:\\Users\\me\\My%20Proof%20(1).PNG)",
        '![scan](pictures/my proof (1).png "title")',
    ],
)
def test_a_picture_shows_however_it_was_put_in(source):
    cell = new_markdown_cell(source, attachments={"image.png": {"image/png": "QUJD"}})
    notebook = new_notebook(cells=[cell])
    embed_picture_files(notebook, {"my proof (1).png": b"ABC"})
    assert 'src="data:image/png;base64,QUJD"' in shown(source, pictures_of(notebook.cells[0]))


def test_a_picture_that_is_not_here_is_named_and_not_fetched():
    assert shown("![](https://example.org/a.png)") == (
        "<mark>The picture “https://example.org/a.png” cannot be shown here.</mark>"
    )


PIECES = [
    *["$", "$$", "\n", "\n\n", "`", "```", "**", "\\", "{", "}", '"', "|", "-", "\ue0000\ue001"],
    *["<script>", "<img src=x onerror=a>", "![a](", "[a](javascript:b)", ")", "&#xe000;", "&lt;b"],
    *[
        r"\href{javascript:a}{b}",
        r"\text{<b onclick=a>}",
        r"\style{a}{b}",
        "data:image/png;base64,A",
    ],
]


@given(st.lists(st.sampled_from(PIECES), max_size=14).map("".join))
def test_a_students_text_stays_text(source):
    tags = "p br pre code ul ol li hr strong mark img table thead tbody tr th td math"

    class Inspector(HTMLParser):
        def handle_starttag(self, tag, attributes):
            assert tag in tags.split() or tag.startswith("m")
            for name, value in attributes:
                assert not name.startswith(("on", "href"))
                assert name != "src" or re.fullmatch("data:image/png;base64,A+", value)

    Inspector().feed(prose_html(source, mathml))


@pytest.mark.parametrize(
    ("latex", "fence"),
    [
        (r"\begin{pmatrix}1\\2\end{pmatrix}", "round"),
        (r"A = \begin{bmatrix}1\\2\end{bmatrix} x", "square"),
        (r"\left|\begin{array}{c}1\\2\end{array}\right|", "straight"),
    ],
)
def test_a_matrix_keeps_its_kind_of_bracket(latex, fence):
    assert f'data-fence="{fence}"' in mathml(latex, True)


def test_a_formula_that_lacks_a_brace_is_shown_as_it_was_typed():
    assert mathml(r"\frac{1<", False) == r"$\frac{1&lt;$"
    assert "≠" in mathml(r"\{a \not= b", False)

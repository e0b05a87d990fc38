"""What a chapter's text becomes in the notebook that a reader downloads."""

import pytest

from mvncourse.book_extension.plain_markdown import plain_markdown

NUMBERS = {"fig-a": "Figure 0.2", "eq-a": "0.3"}
PROBLEM = """\
`````{admonition} Problem 0.1: Is it?
:class: problem

Say.

````{dropdown} Solution
So.

```{dropdown} Why
$$
x
$$ (eq-a)
```
````
`````"""


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("```{index} single: chain\nsingle: chain; Markov\n```\nA chain.", "\nA chain."),
        ("See {numref}`fig-a` and {eq}`eq-a`.", "See Figure 0.2 and (0.3)."),
        ("A {term}`law`, two {term}`laws <law>`.", "A law, two laws."),
        ("A [drill](#drill-factor), [here](drills.md#top).", "A drill, here."),
        ("```{admonition} Facts\n- One.\n- Two.\n```", "**Facts.**\n\n- One.\n- Two."),
        (
            PROBLEM,
            "**Problem 0.1: Is it?** Say.\n\n<details><summary>Solution</summary>\n\nSo.\n\n"
            "<details><summary>Why</summary>\n\n$$\nx\n\\tag{0.3}\n$$\n\n</details>\n\n</details>",
        ),
    ],
)
def test_myst_becomes_plain(text, plain):
    assert plain_markdown(text, NUMBERS) == plain

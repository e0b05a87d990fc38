"""What a cell prints reaches the reader as it was printed, however the kernel cuts it up."""

import re

import nbformat
import pytest

from ..helpers import mvncourse
from .test_book_warnings import one_page_book

IN_PIECES = r"""```{code-cell}
import time
for piece in ["mean: ", "zero", "\n", "\nvariance: ", "one\n"]:
    print(piece, end="", flush=True)
    time.sleep(0.05)
```"""
PRINTED = "mean: zero\n\nvariance: one\n"


@pytest.mark.slow
def test_output_that_arrives_in_pieces_is_whole_on_the_page_and_in_the_download(tmp_path):
    one_page_book(tmp_path, IN_PIECES)
    assert mvncourse("book", "--course", tmp_path).status == 0
    site = tmp_path / "_build/html"
    page = (site / "chapters/only.html").read_text("utf-8")
    shown = re.findall(r'(?s)class="output stream.*?<pre><span></span>(.*?)</pre>', page)
    outputs = nbformat.read(site / "_sources/chapters/only.ipynb", 4).cells[-1].outputs
    assert (shown, [output.text for output in outputs]) == ([PRINTED], [PRINTED])

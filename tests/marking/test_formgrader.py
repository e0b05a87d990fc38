"""Formgrader under `mvncourse mark`, in a real browser."""

import signal
import urllib.error
import urllib.request

import nbformat
import pytest
from playwright.sync_api import expect

from autograder.feedback import page_path

from ..helpers import PATIENCE, exported, free_port, grade, index_of, on_course, solved, started

RUN = "window.ran=1"
ANSWER = "\n\n".join(
    [
        r"Since $a<b$, column 2 flips: $\ell_{22} < 0$.",
        f"<script>{RUN}</script><img src=x onerror='{RUN}'>",
        "<iframe srcdoc='<script>top.ran=1</script>'>",
        f"[a](javascript:{RUN}) <javascript:{RUN}> [b][c] $\\href{{javascript:{RUN}}}{{d}}$",
        f"[c]: javascript:{RUN}",
        f"# &lt;img src=x onerror={RUN}&gt;",
        f'![" onerror="{RUN}](x.png)',
        f'```mermaid\n</pre><img src=x onerror={RUN}>\n```\n```" onclick="{RUN}\nx\n```',
    ]
)
OUTPUT = f"""from IPython.display import *
display(HTML("<script>{RUN}</script>"), Javascript("{RUN}"), Markdown("<img src=x onerror={RUN}>"))
display(SVG('<svg onload="{RUN}"/>'))
print("<script>{RUN}</script>")"""


@pytest.mark.slow
def test_a_mark_and_a_comment_reach_the_export_and_the_feedback(assignment, browser):
    notebook = solved(assignment, **{"ex6-written": ANSWER})
    raw = nbformat.v4.new_raw_cell(f"<script>{RUN}</script>", metadata={"format": "text/html"})
    at = index_of(notebook, "ex7")
    notebook.cells[at:at] = [raw, nbformat.v4.new_code_cell(OUTPUT)]
    grade(assignment, {"<b>Zoë_7_assignsubmission_file_/a.ipynb": notebook})

    with started(assignment, "mark", "--no-browser", "--port", free_port()) as server:
        address = next(line for line in server.stdout if "Mark at" in line).split()[-1]
        origin, token = address.partition("/mark")[0], address.partition("token=")[2]
        assert origin.startswith("http://127.0.0.1:")
        with pytest.raises(urllib.error.HTTPError, match="403"):
            urllib.request.urlopen(
                urllib.request.Request(f"{origin}/formgrader/api/grade/1", b"", method="PUT")
            )

        page, outside = browser.new_page(), []
        page.route(
            lambda url: not url.startswith(origin),
            lambda route: (outside.append(route.request.url), route.abort()),
        )
        page.goto(f"{origin}/formgrader/gradebook/cholesky/cholesky?token={token}")
        page.get_by_text("Submission #1").click()
        expect(page.locator(".nbgrader_cell mjx-container").first).to_be_visible()
        assert page.evaluate("window.ran") is None
        assert (
            page.locator(
                "#notebook :is([onerror], [onclick], [href^=javascript], iframe, script)"
            ).count()
            == 0
        )

        # Until then, formgrader neither listens to the fields nor leaves them alone.
        page.wait_for_function("formgrader.grades?.loaded && formgrader.comments?.loaded")
        for mistyped in ("15", "1,5x", "-1"):
            page.fill("#ex6-written", mistyped)
            page.locator("#ex6-written").blur()
            expect(page.get_by_role("alert")).to_contain_text("Not saved")
        grade_id = page.evaluate("formgrader.grades.findWhere({name: 'ex6-written'}).id")
        for body in ({"manual_score": "05"}, {"manual_score": "x"}, {"before": 1}):
            reply = page.request.put(
                f"{origin}/formgrader/api/grade/{grade_id}?token={token}", data=body
            )
            assert reply.status == 400
        assert exported(assignment)["7"]["unmarked"] == "1"

        for field, text, saved in [
            ("#ex6-written", "1/2", "grade"),
            ("#ex6-written", "1,5", "grade"),
            ("#ex6-written-comment", "Why <so>?", "comment"),
        ]:
            with page.expect_response(f"**/api/{saved}/*"):
                page.fill(field, text)
                page.locator(field).blur()
        assert outside == []
        assert page.request.get(f"{origin}/api/kernels").status == 404

        assert on_course(assignment, "grade", "--force").status == 0
        assert exported(assignment)["7"]["score"] == "19.5"
        server.send_signal(signal.SIGINT)
        assert "Answers still to mark: 0" in server.stdout.read()
        assert server.wait(PATIENCE) == 0
    feedback = page_path(assignment, "7").read_text("utf-8")
    assert "Why &lt;so&gt;?" in feedback
    assert "<mi>a</mi><mo>&lt;</mo><mi>b</mi>" in feedback
    assert "<script" not in feedback

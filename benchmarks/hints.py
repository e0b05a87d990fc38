"""How often wrong answers are told what is wrong: ``python -m benchmarks.hints ANSWERS.toml``.

Each ``[[answer]]`` has its `assignment`, `question` and `code`, the `mistake` in words, and the
`lines` that are wrong. Whether a name is true is for a reader to judge, from the printed list.
"""

import statistics
import sys
import time
import tomllib
from collections import Counter
from pathlib import Path
from typing import Any

from autograder.checking.verdict import Finding

from .corpus import assignments, verdicts


def outcome(answer: dict[str, Any]) -> tuple[str, Finding | None]:
    question = answer["question"]
    assignment = next(name for name, each in assignments().items() if question in each.questions)
    (verdict,) = verdicts(assignment, question, answer, [0])
    wrong = [finding for finding in verdict.findings if finding.status == "wrong"]
    told = next((each for each in wrong if each.mistake or each.line), None)
    if not told:
        return ("nothing", wrong[0]) if wrong else ("passes", None)
    if told.mistake:
        return "named", told
    line = "".join(told.line.split())
    is_listed = any("".join(each.split()) in line for each in answer.get("lines", []))
    return "the line" if is_listed else "another line", told


def main(path: Path) -> None:
    counts, seconds = Counter[str](), []
    for number, answer in enumerate(tomllib.loads(path.read_text("utf-8"))["answer"]):
        start = time.process_time()
        kind, finding = outcome(answer)
        seconds.append(time.process_time() - start)
        counts[kind] += 1
        said = finding and (finding.mistake or finding.repair or finding.line or finding.message)
        print(f"{number} {kind} ({seconds[-1]:.2f} s) {answer['question']}:", end=" ")
        print(f"{answer['mistake']} => {said!r}")
    print(
        dict(counts), f"CPU: median {statistics.median(seconds):.2f} s, most {max(seconds):.2f} s"
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))

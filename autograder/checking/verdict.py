"""What a check concludes."""

from dataclasses import dataclass, field
from typing import Any, Literal


@dataclass(frozen=True)
class Section:
    """A section of the book. `path` is relative to the book's address, and includes the anchor."""

    title: str
    chapter: int
    path: str


@dataclass(frozen=True)
class Mistake:
    """A mistake that a check can recognise: its name, what to look at, and where to read.

    Without a section it points to that of its part or question.
    """

    name: str
    advice: str
    section: Section | None = None


@dataclass(frozen=True)
class Picture:
    """An image, as a PNG in base64 or as the text of an SVG, and a caption on what it shows."""

    png: str = ""
    caption: str = ""
    svg: str = field(default="", kw_only=True)


class Wrong(Exception):
    """Raised by a rule to fail its part. `shown` maps captions to preformatted text.

    `right_share` says how much of the result is right, which guides the search for a second edit.
    """

    def __init__(
        self,
        message: str,
        mistake: Mistake | None = None,
        *,
        shown: dict[str, str] | None = None,
        picture: Picture | None = None,
        right_share: float = 0,
    ) -> None:
        super().__init__(message)
        self.mistake = mistake
        self.shown = shown or {}
        self.picture = picture
        self.right_share = right_share


class Unanswered(Wrong):
    pass


class Interrupted(Exception):
    """The student's code never replied. As in nbgrader, this costs the whole question."""

    def __init__(self, message: str, shown: dict[str, str] | None = None) -> None:
        super().__init__(message)
        self.shown = shown or {}


@dataclass(frozen=True)
class Finding:
    """The outcome of one part of a question."""

    title: str
    status: Literal["passed", "wrong", "unanswered", "waiting"]
    message: str = ""
    mistake: str = ""
    advice: str = ""
    section: Section | None = None
    shown: dict[str, str] = field(default_factory=dict)
    picture: Picture | None = None
    #: The text of the student's line that is wrong, if it was found, and a sentence on how.
    line: str = field(default="", kw_only=True)
    hint: str = field(default="", kw_only=True)
    #: The lines as they should be. Only the feedback after grading has them.
    repair: str = field(default="", kw_only=True)
    #: The position of the trial that failed, and the first name that it asked for.
    trial: int = field(default=0, kw_only=True)
    subject: str = field(default="", kw_only=True)


@dataclass(frozen=True)
class Verdict:
    score: float
    points: float
    findings: list[Finding]
    book_url: str = ""
    #: What costs no points now, but may in grading.
    warning: str = field(default="", kw_only=True)

    def __repr__(self) -> str:
        # nbgrader reads a test cell's text result as its score. Anything but a number earns all.
        return repr(float(self.score))

    @classmethod
    def from_dict(cls, fields: dict[str, Any]) -> "Verdict":
        """Rebuild a verdict from what `dataclasses.asdict` made of it."""
        nested = {"section": Section, "picture": Picture}
        findings = [
            Finding(**item | {key: item[key] and kind(**item[key]) for key, kind in nested.items()})
            for item in fields["findings"]
        ]
        return cls(fields["score"], fields["points"], findings, fields["book_url"])

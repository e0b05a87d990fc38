"""The two kinds of failure that a user can mend. Each message is one line."""


class CourseError(Exception):
    """The command cannot go on. The message gives the cause and the way out."""


class Ungradable(Exception):
    """One submission cannot be given a score. The batch goes on, and lists it with this cause."""


def describe_error(error: BaseException) -> str:
    lines = str(error).strip().splitlines()
    return f"{type(error).__name__}: {lines[0][:300]}" if lines else type(error).__name__

"""Cutting a cell's outputs down to size, without changing the score that nbgrader reads in them."""

from typing import Any

KEPT_CHARACTERS = 20_000
MOST_TROUBLES = 40
PICTURES = ("image/png", "image/jpeg", "image/svg+xml")
_KEPT_PICTURE_BYTES = 2 * 2**20
_MARKED_UP = ("text/markdown", "text/latex", "text/html")
#: What an output counts for at least, so that there cannot be many.
_FEWEST_CHARACTERS, _FEWEST_PICTURE_BYTES = 200, 10_000
#: What is left of an output that has to stay, when there is no more room.
_SHORTEST_CUT = 2000

Output = dict[str, Any]


def trimmed(outputs: list[Output], picture_room: int = _KEPT_PICTURE_BYTES) -> list[Output]:
    """Return the outputs that fit. The first result, error and write to stderr always do."""
    kept: list[Output] = []
    deciding, room = {"stderr", "error", "execute_result"}, KEPT_CHARACTERS
    for output in _joined(outputs):
        kind, data = output.get("name") or output["output_type"], output.get("data", {})
        fitting = (each for each in PICTURES if 0 < len(data.get(each, "")) <= picture_room)
        picture = next(fitting, "")
        if room <= 0 and not picture and kind not in deciding:
            continue
        deciding.discard(kind)
        short, characters = _shortened(output, max(room, _SHORTEST_CUT))
        if picture:
            short["data"][picture] = data[picture]
            picture_room -= max(len(data[picture]) + characters, _FEWEST_PICTURE_BYTES)
        else:
            room -= max(characters, _FEWEST_CHARACTERS)
        kept.append(short)
    return kept


def says_nothing(plain_text: str) -> bool:
    """Tell whether this is the plain text of an object that is only meant to be rendered."""
    return not plain_text or plain_text.startswith("<IPython.")


def _shortened(output: Output, length: int) -> tuple[Output, int]:
    """Return the output with its text cut to that length, and the characters that are left."""
    if output["output_type"] == "stream":
        text = _cut(output["text"], length)
        return output | {"text": text}, len(text)
    if output["output_type"] == "error":
        text = _cut("\n".join(output["traceback"]), length)
        return output | {"evalue": output["evalue"][:1000], "traceback": [text]}, len(text)
    data = output["data"]
    is_marked_up = says_nothing(_cut(data.get("text/plain", ""), length))
    shown = ["text/plain", *(_MARKED_UP if is_marked_up else ())]
    # Each MIME type is named, and has its content only if a page may show it.
    texts = {each: _cut(data[each], length) if each in shown else "" for each in data}
    return output | {"data": texts, "metadata": {}}, sum(map(len, texts.values()))


def _joined(outputs: list[Output]) -> list[Output]:
    """Join the pieces of stdout, and of a progress bar. `IgnorePattern` goes by those of stderr."""
    joined: list[Output] = []
    for output in outputs:
        name = output.get("name")
        continues = name == "stdout" or (name and output["text"].startswith("\r"))
        if not (continues and joined and joined[-1].get("name") == name):
            joined.append(dict(output))
        elif len(joined[-1]["text"]) <= KEPT_CHARACTERS:
            joined[-1]["text"] += output["text"]
    return joined


def _cut(text: str | list[str], length: int) -> str:
    text = text if isinstance(text, str) else "".join(text)
    return text if len(text) <= length else text[:length] + "\n(The rest is left out.)\n"

"""Ids as systems and spreadsheets write them."""

import re


def plain_id(text: str) -> str:
    """Return an id without what systems and spreadsheets put around it."""
    return re.sub(r'^(#|\'|=")|"$|(?<=\d)\.0$', "", text)

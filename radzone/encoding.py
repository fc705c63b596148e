"""Text for a place that cannot take every letter, such as a Windows console or a pipe from one."""

import sys
import unicodedata
from collections.abc import Callable
from functools import wraps
from typing import TypeVar

Shown = TypeVar("Shown")
_PLAINER = {"ε": "eps", "−": "-", "–": "-", "⁴": "^4", "³": "^3", "²": "^2", "°": "deg", "×": "x", "±": "+/-"}


def in_encoding(text: str, encoding: str) -> str:
    """With a plainer spelling of each letter that the encoding lacks.

    >>> in_encoding("ε = 0.1 at −5 °C, τ", "cp1252")
    'eps = 0.1 at -5 °C, tau'
    """

    def spelt(letter: str) -> str:
        if letter.encode(encoding, "ignore"):
            return letter
        greek = unicodedata.name(letter, "").partition("GREEK SMALL LETTER ")[2].lower()
        return _PLAINER.get(letter) or greek or letter.encode("ascii", "backslashreplace").decode()

    return text.translate({ord(letter): spelt(letter) for letter in set(text) if not letter.isascii()})


def on_console(text: str) -> str:
    return in_encoding(text, getattr(sys.stdout, "encoding", None) or "utf-8")


def for_the_console(show: Callable[[Shown], str]) -> Callable[[Shown], str]:
    """Make a `__repr__` give only what standard output can print."""

    @wraps(show)
    def printable(shown: Shown) -> str:
        return on_console(show(shown))

    return printable

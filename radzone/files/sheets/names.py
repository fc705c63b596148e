"""One spelling for all the ways to write a header."""

import re

# Names that are surely meant as an input, and could be the wrong one.
UNCLEAR_NAMES = {
    "h": ("air.h", "process.h"),
    "temperature": ("temperatures.wall", "temperatures.ambient"),
    "tube pitch": ("bundle.transverse_pitch", "bundle.longitudinal_pitch"),
    "tube diameter": ("tube.root_diameter", "tube.fin_diameter", "tube.inner_diameter"),
}
COUNT_PREFIXES = ("number of", "number", "# of", "n")

_FULL_WORDS = {
    short: word
    for word, shorts in {
        "ambient": "amb",
        "diameter": "dia diam",
        "emissivity": "emiss",
        "longitudinal": "long longit",
        "number": "no nr num",
        "outside": "outer",
        "per": "/",
        "temperature": "temp",
        "thickness": "thk thick",
        "transverse": "trans transv",
    }.items()
    for short in shorts.split()
}
_WORD = re.compile(r"[^\W_]+|/")


def words_of(name: str) -> list[str]:
    """
    >>> words_of("No. of tubes/row")
    ['number', 'of', 'tubes', 'per', 'row']
    """
    return [_FULL_WORDS.get(word, word) for word in _WORD.findall(name.casefold())]


def letters_of(name: str) -> str:
    return "".join(words_of(name))

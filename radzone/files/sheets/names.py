"""One spelling for all the ways to write a header."""

import re
from collections.abc import Collection
from typing import NamedTuple

# Names that are surely meant as an input, and could be the wrong one.
UNCLEAR_NAMES = {
    "h": ("air.h", "process.h"),
    "temperature": ("temperatures.wall", "temperatures.ambient"),
    "tube pitch": ("bundle.transverse_pitch", "bundle.longitudinal_pitch"),
    "tube diameter": ("tube.root_diameter", "tube.fin_diameter", "tube.inner_diameter"),
}
# Names that have a meaning, and the other key that a data sheet may have meant.
DOUBTFUL_NAMES = {
    "inlet": {"process.inlet": "air.temperature"},
    "flow": {"process.flow": "air.flow", "process.volume_flow": "air.flow"},
    "velocity": {"process.velocity": "air.face_velocity"},
    "fouling": {"process.fouling": "air.fouling"},
    "temperature": {"air.temperature": "temperatures.wall"},
    "conductivity": {"air.conductivity": "tube.fin_conductivity"},
}
# Words that may be said of several things, so that a heading over them matters.
_OF_A_FLUID = {"inlet", "outlet", "flow", "velocity", "fouling"}
_OF_A_SURFACE = {"emissivity", "coating"}
SHARED_WORDS = {*_OF_A_FLUID, *_OF_A_SURFACE, "temperature", "density", "viscosity", "conductivity", "h"}
SHARED_WORDS |= {"heatcapacity", "pressure", "duty", "material", "length", "model", "roughness"}


NO_KEYS = "other"  # the subject of a part of which a case says nothing


class Subject(NamedTuple):
    """What a heading speaks of: our word for it, and the shared words that keep their meaning under it."""

    word: str
    keeps: Collection[str] = ()


_OF_THE_METAL = {*_OF_A_SURFACE, "material", "length"}
_SUBJECTS = {
    "air|ambient air|cooling air": Subject("air", _OF_THE_METAL),
    "process|fluid|process fluid|product|water|liquid|oil|tubeside": Subject(
        "process", {*_OF_THE_METAL, "duty"}
    ),
    "fin|fins|finning": Subject("fin", _OF_A_SURFACE),
    "tube|tubes|bare tube": Subject("tube", _OF_A_SURFACE | _OF_A_FLUID),
    "bundle|bundles|tube bundle|finned tube|finned tubes": Subject("bundle", SHARED_WORDS),
    "header|headers|header box": Subject("headers"),
    "sun|solar": Subject("sun"),
    "ambient": Subject("ambient", {"pressure"}),
    "site": Subject("site", {"pressure"}),
    "fan|fans|nozzle|nozzles|motor|driver|plenum|louvres|louvers|structure|plug|gasket": Subject(NO_KEYS),
}
# Words in a heading that say nothing of its subject.
_FILLERS = {"side", "data", "conditions", "condition", "properties", "stream", "design", "operating", "input"}
_FILLERS |= {
    "inputs",
    "geometry",
    "dimensions",
    "general",
    "construction",
    "performance",
    "surface",
    "finish",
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


def subject_of(heading: str) -> Subject | None:
    """None if the heading is unknown. One such as "Design data" has a subject with no word.

    >>> subject_of("Air-side data").word, subject_of("Tube side").word, subject_of("Air coolers")
    ('air', 'process', None)
    """
    words = " ".join(words_of(heading)).replace("tube side", "tubeside").replace("airside", "air").split()
    name = " ".join(word for word in words if word not in _FILLERS and not word.isdigit())
    if not name:
        return Subject("", SHARED_WORDS)
    return next((subject for names, subject in _SUBJECTS.items() if name in names.split("|")), None)

"""SI values as a reader sees them, in SI or US units."""

import math
from dataclasses import dataclass

from radzone.files.units.symbols import parse_unit
from radzone.model import kinds as q
from radzone.model.kinds import Kind
from radzone_geometry.errors import require_choice

UNIT_SYSTEMS = ("si", "us")

# Any other kind is shown in its SI unit, and in the unit of its second example.
_UNITS = {
    q.LENGTH: ("mm", "in"),
    q.PER_LENGTH: ("1/m", "1/in"),
    q.ANGLE: ("°", "°"),
    q.TEMPERATURE: ("°C", "°F"),
    q.TEMPERATURE_DIFFERENCE: ("K", "°F"),
    q.POWER: ("W", "Btu/h"),
    q.HEAT_FLUX: ("W/m²", "Btu/(h ft²)"),
    q.COEFFICIENT: ("W/(m² K)", "Btu/(h ft² °F)"),
    q.FOULING: ("m² K/W", "h ft² °F/Btu"),
    q.CONDUCTIVITY: ("W/(m K)", "Btu/(h ft °F)"),
    q.SPECIFIC_HEAT: ("J/(kg K)", "Btu/(lb °F)"),
}


@dataclass(frozen=True)
class Display:
    """
    >>> Display("us").quantity(373.15, q.TEMPERATURE), Display("si").quantity(8088.8, q.POWER)
    ('212.0 °F', '8,089 W')
    """

    units: str

    def __post_init__(self) -> None:
        require_choice("units", self.units, UNIT_SYSTEMS)

    def unit(self, kind: Kind) -> str:
        other = kind.examples[1].split(" ", 1)[1].replace("^2", "²").replace("^3", "³")
        return _UNITS.get(kind, (kind.si, other))[UNIT_SYSTEMS.index(self.units)]

    def value(self, si: float, kind: Kind) -> float:
        unit = parse_unit(self.unit(kind))
        return si / float(unit.scale) if kind is q.TEMPERATURE_DIFFERENCE else unit.from_si(si)

    def number(self, si: float | None, kind: Kind, digits: int = 4) -> str:
        if si is None:
            return "–"
        value = self.value(si, kind)
        return f"{round(value, 1) + 0.0:,.1f}" if kind is q.TEMPERATURE else significant(value, digits)

    def quantity(self, si: float | None, kind: Kind, digits: int = 4) -> str:
        return "–" if si is None else self._with_unit(self.number(si, kind, digits), kind)

    def as_given(self, si: float, kind: Kind) -> str:
        """An input, with all the digits that anyone types."""
        value = self.value(si, kind)
        return self._with_unit(f"{round(value, 9) + 0.0 if kind is q.TEMPERATURE else value:.7g}", kind)

    def _with_unit(self, number: str, kind: Kind) -> str:
        return f"{number}{'' if kind is q.ANGLE else ' '}{self.unit(kind)}"


def significant(value: float, digits: int = 4) -> str:
    """At least `digits` significant digits, with thousands marked.

    >>> significant(12236.1), significant(0.39449, 3), significant(9.99996), significant(2e-7)
    ('12,236', '0.394', '10.00', '2.000e-07')
    """
    if value == 0:
        return "0"
    magnitude = math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))
    if not -5 < magnitude < 12:
        return f"{value:.{digits - 1}e}"
    return f"{value:,.{max(digits - 1 - magnitude, 0)}f}"


def signed_percent(share: float | None) -> str:
    return "–" if share is None else f"{round(100 * share, 1) + 0.0:+,.1f} %"


def plain_percent(share: float | None) -> str:
    return "–" if share is None else f"{significant(100 * share, 3)} %"

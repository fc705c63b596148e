"""Case files for the tests, as changes to one worked case."""

import json
import warnings

from radzone import RadzoneWarning
from radzone.files.toml.case import case_values
from radzone.model.building import build_case
from radzone.studies.check.api import check

WORKED = {
    "tube.root_diameter": "25.4 mm",
    "tube.fin_diameter": "57.15 mm",
    "tube.fin_pitch": "2.54 mm",
    "tube.fin_thickness": "0.4 mm",
    "tube.emissivity": 0.1,
    "bundle.rows": 4,
    "bundle.tubes_per_row": 30,
    "bundle.length": "6 m",
    "bundle.transverse_pitch": "63.5 mm",
    "temperatures.wall": "100 degC",
    "temperatures.ambient": "20 degC",
}
SUN = {
    "sun.irradiance": "900 W/m^2",
    "sun.elevation": "45 deg",
    "sun.azimuth": "90 deg",
    "sun.absorptance": 0.3,
}
BARE = {"tube.fin_diameter": None, "tube.fin_pitch": None, "tube.fin_thickness": None}
LONE = {"bundle.rows": 1, "bundle.tubes_per_row": 1, "bundle.sides": "open", "bundle.transverse_pitch": None}
PROCESS = {"temperatures.wall": None, "process.temperature": "100 degC", "process.h": "1000 W/m^2/K"}
WATER = PROCESS | {
    "tube.inner_diameter": "21 mm",
    "process.h": None,
    "process.model": "round",
    "process.flow": "9 kg/s",
    "process.passes": 4,
    "process.density": "965 kg/m^3",
    "process.viscosity": "0.000315 Pa s",
    "process.conductivity": "0.675 W/m/K",
    "process.heat_capacity": "4200 J/kg/K",
}


def _keys(changes):
    return {key: value for key, value in (WORKED | changes).items() if value is not None}


def case_text(changes):
    """The worked case as TOML. A change to None removes its key."""
    return "".join(
        f"{key} = {json.dumps(value, ensure_ascii=False)}\n" for key, value in _keys(changes).items()
    )


def make_case(changes):
    return build_case(case_values(_keys(changes)))


def checked(changes, **settings):
    """The result of a check, whose warnings are left for the test to read."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RadzoneWarning)
        return check(make_case(changes), **{"tolerance": 0.005} | settings)

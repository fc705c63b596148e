import math
import subprocess
import sys
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from radzone import InputError
from radzone.files.units.quantities import read_number, read_quantity, read_unit
from radzone.files.units.symbols import EVERYDAY_UNITS, unit_from_pint
from radzone.model import kinds as q

US_COEFFICIENT = 5.678263  # W/(m² K) in one Btu/(h ft² °F)


@pytest.mark.parametrize(
    "text",
    [
        "25.4 mm",
        "25,4 mm",
        "1 in",
        '1"',
        "1''",
        "1in.",
        "2.54 CM",
        "2.54e1mm",
        " 0,0254\u00a0m ",
        "25400 µm",
        "8/8 in",
    ],
)
def test_every_spelling_of_an_inch_is_the_same_float(text):
    assert read_quantity(text, q.LENGTH) == 0.0254


@pytest.mark.parametrize(
    "text", ["100 degC", "100 C", "100°C", "100 ℃", "100 deg C", "100 º C", "212 °F", "373.15 K", "671.67 R"]
)
def test_every_spelling_of_boiling_point_is_the_same_float(text):
    assert read_quantity(text, q.TEMPERATURE) == 373.15


@pytest.mark.parametrize(
    ("text", "kind", "expected"),
    [
        ("2 1/4 in", q.LENGTH, 0.05715),
        ("2-1/4 in", q.LENGTH, 0.05715),
        ("2¼ in", q.LENGTH, 0.05715),
        ("0,400 mm", q.LENGTH, 0.0004),
        ("−40 °F", q.TEMPERATURE, 233.15),
        ("10 /in", q.PER_LENGTH, 393.7008),
        ("10/in", q.PER_LENGTH, 393.7008),
        ("10 1/in", q.PER_LENGTH, 393.7008),
        ("10 fins per inch", q.PER_LENGTH, 393.7008),
        ("10 FPI", q.PER_LENGTH, 393.7008),
        ("45°", q.ANGLE, math.pi / 4),
        ("1.500 kW", q.POWER, 1500),
        ("1 500 kW", q.POWER, 1.5e6),
        ("1,500.5 W", q.POWER, 1500.5),
        ("1.500,5 W", q.POWER, 1500.5),
        ("1,500,000 Btu/hr", q.POWER, 439606.6),
        ("1.5 MMBtu/h", q.POWER, 439606.6),
        ("2 MW", q.POWER, 2e6),
        ("2 mW", q.POWER, 2e-3),
        ("900 W m^-2", q.HEAT_FLUX, 900),
        ("40 W/m²K", q.COEFFICIENT, 40),
        ("40 W/(m**2*degC)", q.COEFFICIENT, 40),
        ("40 W·m⁻²·K⁻¹", q.COEFFICIENT, 40),
        ("1 Btu/hr-ft2-F", q.COEFFICIENT, US_COEFFICIENT),
        ("1 BTU/(h·sq ft·°F)", q.COEFFICIENT, US_COEFFICIENT),
        ("1 h ft^2 degF/Btu", q.FOULING, 1 / US_COEFFICIENT),
        ("205 W/mK", q.CONDUCTIVITY, 205),
        ("1 Btu/lb/degF", q.SPECIFIC_HEAT, 4186.8),
        ("0.45 cP", q.VISCOSITY, 4.5e-4),
        ("550 fpm", q.VELOCITY, 2.794),
        ("10 FPS", q.VELOCITY, 3.048),
        ("14.7 psia", q.PRESSURE, 101352.9),
        ("14.7 PSI (abs)", q.PRESSURE, 101352.9),
        ("1.2 bara", q.PRESSURE, 1.2e5),
        ("1.2 bar(a)", q.PRESSURE, 1.2e5),
        ("95 kPaa", q.PRESSURE, 9.5e4),
        ("0.1 MPa abs.", q.PRESSURE, 1e5),
        ("29.92 in. Hg", q.PRESSURE, 101320.7),
        ("5 MM Btu/h", q.POWER, 1465355),
        ("5 MM BTU/hr", q.POWER, 1465355),
        ("5 MMBH", q.POWER, 1465355),
        ("5000 MBH", q.POWER, 1465355),
        ("5000 kBTU/hr", q.POWER, 1465355),
        ("5,000,000 Btuh", q.POWER, 1465355),
        ("3600 lbm/hr", q.MASS_FLOW, 0.4535924),
        ("3600 pph", q.MASS_FLOW, 0.4535924),
        ("3.6 kpph", q.MASS_FLOW, 0.4535924),
        ("3.6 MM lb/h", q.MASS_FLOW, 453.5924),
        ("1 lb/cu.ft", q.DENSITY, 16.01846),
        ("36'-0\"", q.LENGTH, 10.9728),
        ("5 ft 3 in", q.LENGTH, 1.6002),
        ("5′ 3½″", q.LENGTH, 1.6129),
        ("5'-3 1/2''", q.LENGTH, 1.6129),
        ("-0'-6\"", q.LENGTH, -0.1524),
        ("1'500 mm", q.LENGTH, 1.5),
        ("BWG 14", q.LENGTH, 0.083 * 0.0254),
        ("250,000 lb/h", q.MASS_FLOW, 31.49947),
        ("500,000 Btu/hr", q.POWER, 146535.5),
        ("1,500 gpm", q.VOLUME_FLOW, 0.09463529),
        ("1500 US gal/min", q.VOLUME_FLOW, 0.09463529),
        ("86400 bbl/d", q.VOLUME_FLOW, 0.1589873),
        ("600 l/min", q.VOLUME_FLOW, 0.01),
        ("550 SFPM", q.MASS_FLUX, 2.794 * 0.075 * 16.01846),
        ("1 MMkcal/h", q.POWER, 1.163e6),
        ("1 MM kcal/hr", q.POWER, 1.163e6),
        ("1 Gcal/h", q.POWER, 1.163e6),
        ("1000 Mcal/h", q.POWER, 1.163e6),
        ("1 cal/g/K", q.SPECIFIC_HEAT, 4186.8),
        ("1 kilocalorie/kg/K", q.SPECIFIC_HEAT, 4186.8),
        ("1 kcal/kgC", q.SPECIFIC_HEAT, 4186.8),
        ("1 Btu/lbF", q.SPECIFIC_HEAT, 4186.8),
        ("205 W/mk", q.CONDUCTIVITY, 205),
        ("1 Btu/(h ft2 F/ft)", q.CONDUCTIVITY, 1.730735),
        ("12 Btu/hr-ft²-(°F/in)", q.CONDUCTIVITY, 1.730735),
        ("1 kcal/(h m2 C/m)", q.CONDUCTIVITY, 1.163),
        ("1 pcf", q.DENSITY, 16.01846),
    ],
)
def test_values(text, kind, expected):
    assert read_quantity(text, kind) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("value", "kind", "words"),
    [
        (100, q.TEMPERATURE, '100 has no unit; write a temperature such as "100 degC"'),
        ("25.4", q.LENGTH, "has no unit"),
        (True, q.LENGTH, "true is not a length"),
        ("25 kg", q.LENGTH, "'kg' is not the unit of a length"),
        ("100 deg", q.TEMPERATURE, "not the unit of a temperature"),
        ("25 mmmm", q.LENGTH, "'mmmm' is unknown"),
        ("2 pi mm", q.LENGTH, "'pi' is unknown"),
        ("1,500 kW", q.POWER, "write 1.500 or 1500$"),
        ("2 MBtu/h", q.POWER, "thousand Btu or a million"),
        ("2 M Btu/h", q.POWER, "thousand Btu or a million"),
        ("95 Mlb/h", q.MASS_FLOW, "thousand pounds or a million"),
        ("40 mt/h", q.MASS_FLOW, "may be a metric ton"),
        ("40 tons/h", q.MASS_FLOW, "a short, a long or a metric ton"),
        ("5 psig", q.PRESSURE, "gauge pressure.*write the absolute pressure"),
        ("2 bar(g)", q.PRESSURE, "gauge pressure"),
        ("20 kPa gauge", q.PRESSURE, "gauge pressure"),
        ("0.5 in. w.g.", q.PRESSURE, "gauge pressure"),
        ("394 fpm", q.PER_LENGTH, "not the unit of a count per length"),
        ("1.2.3 mm", q.LENGTH, "not a number"),
        ("-300 degC", q.TEMPERATURE, "below absolute zero"),
        ("nan mm", q.LENGTH, "does not start with a number"),
        ("9**9**9 mm", q.LENGTH, "not a unit"),
        ("1 m**9**9**9", q.LENGTH, "not a unit"),
        ("1e999999999 mm", q.LENGTH, "is unknown"),
        ("2*3 mm", q.LENGTH, "not a unit"),
        ("5 ft 13 in", q.LENGTH, "under 12"),
        ("5 m 3 in", q.LENGTH, "not a unit"),
        ("250,000 kg/h", q.MASS_FLOW, "ambiguous"),
        ("19,685 ft", q.LENGTH, "ambiguous"),
        ("1,500 MMBtu/h", q.POWER, "ambiguous"),
        ("2 Mkcal/h", q.POWER, "thousand kcal or a million"),
        ("550 SFPM", q.VELOCITY, "standard velocity"),
        ("1/0 in", q.LENGTH, "not a unit"),
        ("1 /", q.LENGTH, "not a unit"),
        ("1 " + "m/" * 40, q.LENGTH, "not a unit"),
        ("1e99 Ym4 Ym4 Ym/ym4/ym4", q.LENGTH, "too large"),
        ("__import__('os').getcwd()", q.LENGTH, "does not start with a number"),
        ("1" * 5000 + " mm", q.LENGTH, "too long"),
    ],
)
def test_refusals_name_the_key_and_the_cause(value, kind, words):
    with pytest.raises(InputError, match=f"^the.key: .*{words}"):
        read_quantity(value, kind, "the.key")


@given(st.text("0123456789 .,/*^-e()mKin°_'", max_size=12))
def test_any_text_gives_a_finite_value_or_an_input_error(text):
    with suppress(InputError):
        assert math.isfinite(read_quantity("1" + text, q.LENGTH))


@pytest.mark.parametrize("kind", [kind for kind in vars(q).values() if isinstance(kind, q.Kind)])
def test_the_two_examples_of_a_kind_are_about_equal(kind):
    first, second = (read_quantity(example, kind) for example in kind.examples)
    assert first == pytest.approx(second, rel=0.15)


@pytest.mark.parametrize(
    "name",
    [
        *("m", "cm", "mm", "in", "ft", "kg", "lb", "klb", "min", "hr", "degC", "degF", "degR", "fps"),
        *("kJ", "kW", "N", "Pa", "kPa", "bar", "psi", "cP", "cSt"),
    ],
)
def test_everyday_units_agree_with_pint(name):
    ours, theirs = EVERYDAY_UNITS[name.lower()], unit_from_pint(name)
    assert ours.dimension == theirs.dimension
    assert ours.to_si(7.0) == pytest.approx(theirs.to_si(7.0), rel=1e-12)


def test_everyday_units_do_not_start_pint():
    script = (
        "import sys; from radzone.files.units.quantities import *; from radzone.model.kinds import *;"
        "read_quantity('7 Btu/h/ft^2/degF', COEFFICIENT); sys.exit('pint' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_a_bare_unit_converts_both_ways():
    fahrenheit = read_unit("°F", q.TEMPERATURE)
    assert fahrenheit.to_si(212.0) == 373.15
    assert fahrenheit.from_si(373.15) == pytest.approx(212)
    with pytest.raises(InputError, match=r'length_unit: .*such as "mm" or "in"'):
        read_unit("kg", q.LENGTH, "length_unit")


@pytest.mark.parametrize("text", ["0.1 mm", "much"])
def test_a_plain_number_has_nothing_after_it(text):
    assert read_number("0,1") == 0.1
    with pytest.raises(InputError, match=r"^emissivity"):
        read_number(text, "emissivity")

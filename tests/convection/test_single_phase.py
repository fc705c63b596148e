import math

import numpy as np
import pytest
from scipy.optimize import brentq

from radzone.convection.tube_side.inserts import insert_tube
from radzone.convection.tube_side.ribs import ribbed_tube
from radzone.convection.tube_side.smooth import FLATTENING, flat_oval_tube, round_tube

CHANNEL = {"tube_diameter": 0.016, "channel_diameter": 0.032}
RIB_RES = np.geomspace(4e3, 4e5, 9)


def colebrook(re):
    return brentq(lambda f: f**-0.5 + 2 * math.log10(2.51 / (re * f**0.5)), 1e-3, 1, xtol=1e-15)


def ribs(re, height=5e-4, heights_apart=23.9, **options):
    return ribbed_tube(re, **CHANNEL, rib_height=height, rib_spacing=heights_apart * height, **options)


@pytest.mark.parametrize(("re", "pr"), [(4000, 0.7), (2e4, 5), (1e6, 300)])
def test_a_turbulent_round_tube_follows_gnielinski(re, pr):
    f = colebrook(re)
    nusselt = f / 8 * (re - 1000) * pr / (1 + 12.7 * math.sqrt(f / 8) * (pr ** (2 / 3) - 1))
    flow = round_tube(re, pr)
    assert (flow.nusselt, flow.friction) == pytest.approx((nusselt, f), rel=1e-10)
    assert flow.warnings == ()


def test_a_laminar_round_tube_is_developed_unless_it_has_a_length():
    flow = round_tube([1, 500, 2299], 0.01)
    assert flow.nusselt == pytest.approx([3.66] * 3)
    assert flow.friction == pytest.approx([64, 64 / 500, 64 / 2299])
    assert flow.warnings == ()
    assert round_tube(1000, 100, length_ratio=100).nusselt == pytest.approx(3.66 + 66.8 / (1 + 0.04 * 100))


@pytest.mark.parametrize(
    ("re", "pr", "words"),
    [(2300, 5, "between 2,300 and 4,000"), (6e6, 5, "2,300 to 5,000,000"), (1e4, 0.02, "0.5 to 2,000")],
)
def test_a_round_tube_warns(re, pr, words):
    (warning,) = round_tube(re, pr).warnings
    assert words in warning


def test_the_flat_oval_ratios_are_those_of_the_source():
    flow = flat_oval_tube(np.geomspace(10_500, 55_000, 20))
    assert flow.nusselt_ratio[[0, -1]].round(2).tolist() == [1.14, 1.16]
    assert flow.friction_ratio[[0, -1]].round(2).tolist() == [1.71, 1.73]
    assert np.all((flow.nusselt_ratio > 1.1) & (flow.nusselt_ratio < 1.2))
    assert flow.warnings == ()


def test_the_flat_oval_fits():
    flow = flat_oval_tube(20_000)
    assert (flow.nusselt, flow.friction) == pytest.approx((0.028 * 20_000**0.78, 0.512 / 20_000**0.244))


def test_the_flattened_bore_has_the_sources_hydraulic_diameter():
    assert FLATTENING * (30 + 11 * math.pi) / math.pi == pytest.approx(16.1, abs=0.05)


def test_a_warning_for_an_array_gives_the_furthest_values():
    assert flat_oval_tube([100, 5000, 20_000, 1e5], pr=7).warnings == (
        "Re reaches 100 and 100,000, outside the range of the flat-oval fits: 10,500 to 55,000",
        "Pr is 7, outside the range of the flat-oval fits, which are for air: 0.6 to 0.8",
    )


@pytest.mark.parametrize(
    ("perforation", "re", "gain", "drag"),
    [
        ("slots", 1000, (1.98, 2.11), (2.77, 6.7)),
        ("slots", 5000, (1.49, 2.11), (3.26, 3.8)),
        ("holes", 1000, (1.12, 1.685), (2.77, 7.8)),
        ("holes", 5000, (1.37, 1.685), (2.77, 4.57)),
    ],
)
def test_an_insert_gives_the_measured_ratios_to_a_smooth_tube(perforation, re, gain, drag):
    flow, smooth = (
        insert_tube(re, perforation=perforation, length_ratio=20),
        round_tube(re, 0.7, length_ratio=20),
    )
    assert (flow.nusselt, flow.warnings) == (None, ())
    assert (flow.nusselt_ratio_low, flow.nusselt_ratio_high) == gain
    assert (flow.friction_ratio_low, flow.friction_ratio_high) == drag
    assert [flow.nusselt_low, flow.nusselt_high] == pytest.approx(np.array(gain) * smooth.nusselt)
    assert [flow.friction_low, flow.friction_high] == pytest.approx(np.array(drag) * smooth.friction)


@pytest.mark.parametrize(("perforation", "coefficient"), [("slots", 0.586), ("holes", 0.407)])
def test_an_insert_with_exponents_gives_one_value(perforation, coefficient):
    flow = insert_tube(900, 0.64, perforation=perforation, re_exponent=0.5, pr_exponent=0.5)
    assert flow.nusselt == pytest.approx(coefficient * 30 * 0.8)


def test_an_insert_warns():
    assert [text.split(": ")[1] for text in insert_tube(6000, 5).warnings] == ["300 to 5,500", "0.6 to 0.8"]


def test_the_ribs_drag_grows_with_re_and_as_they_come_closer():
    far, close = ribs(RIB_RES), ribs(RIB_RES, heights_apart=11.95)
    assert np.all(np.diff(far.friction_ratio) > 0)
    assert np.all(np.diff(close.friction_ratio) > 0)
    assert np.all(close.friction_ratio > far.friction_ratio)
    assert far.warnings == close.warnings == ()


def test_the_ribs_drag_is_two_to_five_times_a_smooth_tubes():
    # The closer ribs pass 5 above Re 25,000, as docs/convection.md says.
    ratios = np.append(ribs(RIB_RES).friction_ratio, ribs([4e3, 25e3], heights_apart=11.95).friction_ratio)
    assert np.all((ratios > 2) & (ratios < 5))


def test_the_ribs_form_loss_vanishes_with_their_height():
    heights = np.array([1e-5, 1e-7, 0])
    flow = ribbed_tube(4e4, **CHANNEL, rib_height=heights, rib_spacing=0.012)
    assert flow.form_loss == pytest.approx(0.5 * 4 * 0.016 * heights / (0.032**2 - 0.016**2), rel=3e-3, abs=0)
    assert flow.friction[-1] == pytest.approx(4 * 0.074 * (4e4 * 0.012 / 0.016) ** -0.2)


@pytest.mark.parametrize(("re", "factor", "power"), [(4e4, 0.074, -0.2), (1000, 1.328, -0.5)])
@pytest.mark.parametrize(("apart", "stretches"), [(20, [2, 6, 10, 2]), (9, [2, 6, 1]), (5, [2, 3])])
def test_the_ribs_losses_stretch_by_stretch(re, factor, power, apart, stretches):
    flow = ribs(re, 1e-3, apart, contraction=0.3, expansion=0.8, reattachment=6, separation=2)
    r = (32**2 - 18**2) / (32**2 - 16**2)
    form = 0.3 * (1 - r) + 0.8 * (1 - r) ** 2
    skin = 4 * sum(length * factor * (re * length / 18) ** power for length in stretches) / 16
    assert (flow.area_ratio, flow.form_loss, flow.friction_loss) == pytest.approx((r, form, skin))
    assert flow.friction == pytest.approx((form + skin) * 16 / apart)


def test_ribs_warn():
    re, spacing, laminar = ribs(1000, heights_apart=5).warnings
    assert "4,000 to 400,000" in re
    assert "11.95 to 24" in spacing
    assert "laminar" in laminar

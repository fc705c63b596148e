import itertools
import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from radzone.convection.tube_side.film import falling_film
from radzone.convection.tube_side.vapour import vapour_shear

G = 9.80665
# Water near 62 °C and near 28 °C.
HOT = {"pr": 2.9, "viscosity": 4.6e-7, "density": 982, "surface_tension": 0.066}
COOL = {"pr": 5.7, "viscosity": 8.4e-7, "density": 996, "surface_tension": 0.0715}
TURBULENT = np.geomspace(5000, 20_000, 5)
VAPOUR = {
    "vapour_velocity": 40,
    "vapour_density": 0.3,
    "vapour_viscosity": 3.8e-5,
    "diameter": 0.028,
    "roughness": 2e-4,
    "heat_flux": 30e3,
    "latent_heat": 2.3e6,
    "viscosity": 4.6e-7,
    "density": 982,
}


def over_chun_and_seban(model, water):
    return falling_film(TURBULENT, model=model, **water).nusselt / (
        0.0038 * TURBULENT**0.4 * water["pr"] ** 0.65
    )


def march(model, re, shear, thickness, *, pr, viscosity, density, surface_tension):
    """Re and Nu of a film of known thickness, by an adaptive march from the wall that starts from SI."""
    length = (viscosity**2 / G) ** (1 / 3)
    wall_stress = density * G * length * (thickness + shear)
    speed = math.sqrt(wall_stress / density)
    top = thickness * length * speed / viscosity
    ar = surface_tension**3 / (density**3 * G * viscosity**4)
    n, b = 695 * viscosity**0.5, 0.9 + 1.73e12 * viscosity**2
    stirring = (1 + 14.88 * b * shear * re ** (-2 / 3)) ** 2
    damping = {
        2: 0.5752 * ar ** (-1 / 3) * top,
        3: 8.13e-17 * ar * re ** (2 * n) * stirring * (G * viscosity) ** (2 / 3) / speed**2,
    }

    def slopes(y, state):
        eddy, turbulent_pr, stress = 0 if y < 5 else y / 5 - 1 if y < 30 else y / 2.5 - 1, 1, 1
        if model > 1:
            stress = 1 - density * G * (y * viscosity / speed) / wall_stress
            if (damped := damping[model] * (top - y) ** 2) < eddy:
                eddy, turbulent_pr = damped, 0.9
        return stress / (1 + eddy), 4 * state[0], 1 / (1 / pr + eddy / turbulent_pr)

    _, flow, temperature = solve_ivp(slopes, (0, top), [0, 0, 0], rtol=1e-10, atol=1e-11, max_step=1).y[:, -1]
    return flow, pr * speed * length / viscosity / temperature


@pytest.mark.parametrize("water", [HOT, COOL])
def test_the_models_against_chun_and_seban(water):
    assert over_chun_and_seban(3, water) == pytest.approx(np.ones(5), abs=0.10)
    assert over_chun_and_seban(2, water) == pytest.approx(np.ones(5), abs=0.10)
    undamped = over_chun_and_seban(1, water).round(1)
    assert np.all((undamped >= 1.2) & (undamped <= 1.9))


@pytest.mark.parametrize("water", [HOT, COOL])
def test_models_1_and_3_agree_on_the_thickness_under_shear(water):
    res, shears = np.geomspace(250, 20_000, 8), [[20], [60]]
    first, third = (falling_film(res, model=model, shear=shears, **water).thickness for model in (1, 3))
    assert first == pytest.approx(third, rel=0.06)


@pytest.mark.parametrize(("model", "re"), [("laminar", 0.1), ("laminar", 5000), (2, 25), (3, 25)])
def test_without_eddies_the_film_is_nusselts(model, re):
    film = falling_film(re, model=model, **HOT)
    assert (film.thickness, film.nusselt) == pytest.approx(
        ((0.75 * re) ** (1 / 3), (0.75 * re) ** (-1 / 3)), rel=1e-11
    )


def test_a_laminar_film_under_shear():
    film = falling_film(4 * (2**3 / 3 + 10 * 2**2 / 2), 4, model="laminar", shear=10)
    assert (film.thickness, film.nusselt, film.thickness_plus) == pytest.approx(
        (2, 0.5, 2 * math.sqrt(12)), rel=1e-11
    )


@pytest.mark.parametrize("pr", [0.02, 4, 1e4])
def test_model_1_has_the_closed_form_of_karman(pr):
    film = falling_film(20_000, pr, model=1)
    core = 2.5 * math.log((1 / pr + film.thickness_plus / 2.5 - 1) / (1 / pr + 11))
    assert 1 / film.stanton == pytest.approx(5 * pr + 5 * math.log(1 + 5 * pr) + core, rel=1e-9)


@pytest.mark.parametrize("model", [1, 2, 3])
@pytest.mark.parametrize(
    ("re", "shear", "pr"), [(400, 0, 5.7), (1400, 20, 8), (3500, 0, 4), (15_000, 60, 300)]
)
def test_a_march_across_the_film_agrees(model, re, shear, pr):
    liquid = COOL | {"pr": pr}
    film = falling_film(re, model=model, shear=shear, **liquid)
    assert march(model, re, shear, film.thickness, **liquid) == pytest.approx((re, film.nusselt), rel=1e-7)


def test_the_quick_fit_takes_its_friction_velocity_from_model_1():
    quick, first = (falling_film(800, 6, model=model, shear=20) for model in ("quick", 1))
    assert quick.stanton == pytest.approx(0.0356 * 6**-0.4)
    assert quick.nusselt / quick.stanton == pytest.approx(first.nusselt / first.stanton)
    assert quick.warnings == ()


def test_shear_thins_the_film_and_raises_h():
    film = falling_film(1000, shear=[0, 5, 20, 60], **COOL)
    assert np.all(np.diff(film.thickness) < 0)
    assert np.all(np.diff(film.nusselt) > 0)


def test_a_large_array_keeps_its_order():
    res = np.linspace(300, 9000, 300).reshape(20, 15)
    nusselt = falling_film(res, **HOT).nusselt
    assert nusselt[[0, 9, 19], 7] == pytest.approx(
        [falling_film(re, **HOT).nusselt for re in res[[0, 9, 19], 7]]
    )
    assert falling_film([], **HOT).nusselt.shape == (0,)


@pytest.mark.parametrize("model", [1, 2, 3])
def test_the_furthest_inputs_give_a_warning_and_no_overflow(model):
    re, pr, viscosity, density, tension, shear = np.array(list(itertools.product([1e-15, 1e15], repeat=6))).T
    film = falling_film(
        re, pr, model=model, viscosity=viscosity, density=density, surface_tension=tension, shear=shear
    )
    assert np.all(np.isfinite(film.nusselt) & (film.nusselt > 0))
    assert film.warnings


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"re": 100}, "250 to 20,000"),
        ({"pr": 1.75}, "2.9 to 8"),
        ({"shear": 100}, "0 to 60"),
        ({"viscosity": 4.5e-4}, "4e-07 to 1.5e-06 m²/s"),
        ({"model": "quick", "pr": 5}, "250 to 1,400"),
        ({"model": "laminar"}, "0 to 30"),
        ({"model": 1}, "about twice"),
        ({"model": 2, "shear": 5}, "less than the measured"),
    ],
)
def test_a_film_warns(changes, words):
    (warning,) = falling_film(**HOT | {"re": 10_000} | changes).warnings
    assert words in warning


def test_the_vapours_shear():
    drag = vapour_shear(**VAPOUR)
    root = math.sqrt(drag.friction)
    assert 1 / root == pytest.approx(
        -2 * math.log10(2e-4 / 0.028 / 3.7 + 2.51 * 3.8e-5 / (40 * 0.028 * root))
    )
    assert drag.stress == pytest.approx(drag.friction * 0.3 * 40**2 / 8 + 0.69 * 30e3 * 40 / 2.3e6)
    assert drag.shear == pytest.approx(drag.stress / (982 * (G * 4.6e-7) ** (2 / 3)))
    assert drag.warnings == ()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"vapour_velocity": 80}, "0 to 60 m/s"),
        ({"vapour_velocity": 1}, "4,000 to"),
        ({"heat_flux": 1e5}, "5 to 60 kW/m²"),
        ({"roughness": 0.003}, "0 to 0.05"),
    ],
)
def test_the_vapours_shear_warns(changes, words):
    (warning,) = vapour_shear(**VAPOUR | changes).warnings
    assert words in warning

import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from radzone import Air, Finish, InputError, RadzoneWarning, check, read_case, sweep, vary
from tests.check.cases import PROCESS, make_case

INPUTS = Path(__file__).parents[1] / "inputs"
STEEL = {"tube.emissivity": None, "tube.material": "stainless steel", "air.h": "3 W/m2K"}
BY_HEIGHT = {"tube.fin_diameter": None, "tube.fin_height": "10 mm"}


@pytest.mark.parametrize("name", ["steel-emissivities", "painted-steel"])
@pytest.mark.parametrize("given", [str, read_case], ids=["path", "case"])
def test_steel_fins_stay_steel_under_another_emissivity_or_paint(name, given):
    path = INPUTS / f"{name}.toml"
    values = (
        {"tube.emissivity": [0.23, 0.93]}
        if "emiss" in name
        else {"tube.material": ["galvanised steel", "paint"]}
    )
    result = sweep(given(path), values)
    # These figures leave out the radiation along the gaps, which adds under 0.2 %.
    assert ((excess := result["loss_zonal"] / [7197, 9936] - 1) > 0).all()
    assert (excess < 0.002).all()
    assert result["convection"][1] == pytest.approx(result["convection"][0], rel=1e-3)


def test_a_given_fin_height_stays_when_the_root_varies():
    path, roots = INPUTS / "fin-height.toml", {"tube.root_diameter": [0.019]}
    from_path, from_case = (sweep(case, roots)["convection"][0] for case in (path, read_case(path)))
    assert from_path == from_case
    # Fins this weakly cooled are all but isothermal.
    assert from_path == pytest.approx(
        2 * 80 * vary(read_case(path), {"tube.root_diameter": 0.019}).areas["finned"], rel=0.02
    )
    assert from_path == pytest.approx(166e3, abs=1e3)


def test_sparse_fins_are_warned_of_where_the_zonal_method_is_over_5_percent_off():
    with pytest.warns(RadzoneWarning, match="point 2 and 1 more with other figures: The fins are sparse"):
        quick, traced = (sweep(INPUTS / "sparse-fins.toml", methods=each) for each in ("zonal", "fins"))
    assert 1 - quick["loss_zonal"] / traced["loss_fins"] == pytest.approx([-0.006, 0.09, 0.2], abs=0.006)
    assert [bool(text) for text in quick["warnings"]] == [False, True, True]
    assert list(quick["warnings"]) == list(traced["warnings"])


@pytest.mark.parametrize(
    ("given", "changes", "finish"),
    [
        (STEEL, {"tube.emissivity": 0.5}, Finish(0.5, material="stainless steel")),
        (STEEL, {"tube.material": "Painted"}, Finish(0.93, material="stainless steel", coating="paint")),
        ({}, {"tube.material": "copper"}, Finish(0.07, material="copper")),
        ({}, {"tube.material": "paint"}, Finish(0.93, material="paint")),
        ({}, {"tube.coating": "none"}, Finish(0.1)),
        ({"tube.material": "copper"}, {"tube.material": "aluminium"}, Finish(0.1, material="aluminium")),
        (
            STEEL | {"tube.coating": "paint"},
            {"tube.material": "copper"},
            Finish.of("copper", coating="paint"),
        ),
        (STEEL | {"tube.coating": "paint"}, {"tube.coating": None}, Finish.of("stainless steel")),
    ],
)
def test_the_rules_of_the_finish(given, changes, finish):
    assert vary(make_case(given), changes).finish == finish


@pytest.mark.filterwarnings("ignore:.*conduct poorly")
def test_a_coat_has_its_own_range_and_the_metals_conductivity():
    result = check(make_case(STEEL | {"tube.coating": "paint"}), tolerance=0.01)
    assert (result.air.fin_conductivity, result.case.finish.emissivity_range) == (15, (0.87, 0.97))
    assert result.assumptions[0].startswith("The emissivity of paint is a guide value")


def test_what_was_given_outlives_replace_and_pickle_and_yields_to_a_new_part():
    case = pickle.loads(pickle.dumps(make_case(BY_HEIGHT)))
    blown = replace(case, air=Air(temperature=280, h=5))
    wider = vary(blown, {"tube.root_diameter": 0.03})
    assert (wider.tube.fin_height, wider.air) == (pytest.approx(0.01), blown.air)

    thinner = replace(case, tube=replace(case.tube, root_diameter=0.02))
    assert vary(thinner, {}) == thinner
    assert vary(thinner, {"tube.root_diameter": 0.03}).tube.fin_diameter == case.tube.fin_diameter


def test_none_takes_a_key_out():
    fluid = {"temperatures.wall": None, "process.temperature": 373.15, "process.h": 1000.0}
    assert vary(make_case({}), fluid) == make_case(PROCESS)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"bundle.row": 2}, "bundle.row: unknown key; did you mean 'rows'"),
        ({"bundle.length": "6 m"}, "bundle.length: must be a number"),
        ({"tube.coating": "copper"}, "tube.coating: 'copper' is unknown; the coatings are paint, none"),
        ({"tube.fin_height": 0.01, "tube.fin_diameter": 0.05}, "cannot be given together"),
    ],
)
def test_a_bad_change_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        vary(make_case({}), changes)


@pytest.mark.filterwarnings("ignore:.*conduct poorly")
def test_a_sheet_with_both_a_material_and_an_emissivity_sets_both(tmp_path):
    (tmp_path / "sheet.csv").write_text("Fin material,Emissivity\nStainless steel,0.5\n")
    found = sweep(make_case({"air.h": "3 W/m2K"}), layouts=tmp_path / "sheet.csv")["loss_zonal"]
    by_conductivity = make_case(
        {"air.h": "3 W/m2K", "tube.emissivity": 0.5, "tube.fin_conductivity": "15 W/m/K"}
    )
    assert found == pytest.approx(check(by_conductivity, tolerance=0.05).methods["zonal"].loss, rel=1e-10)


def test_a_layout_without_air_has_no_convection(tmp_path):
    (tmp_path / "sheet.csv").write_text("rows,air.h [W/m2K]\n4,\n4,3\n")
    with pytest.warns(RadzoneWarning, match="blank"):
        found = sweep(make_case({}), layouts=tmp_path / "sheet.csv")
    assert found["loss_zonal"][0] == pytest.approx(8140, rel=1e-3)
    assert list(found["radiant_share"] > 0) == [False, True]
    assert found["convection"][0] != found["convection"][0]


@pytest.mark.parametrize("plenum", [{}, {"temperatures.ambient": None, "temperatures.above": "250 K"}])
def test_a_fin_height_outlives_a_plane_that_is_replaced_by_a_black_one(plenum):
    case = make_case(BY_HEIGHT | plenum | {"planes.below": "reradiating"})
    black = replace(case, surroundings=replace(case.surroundings, emissivity_below=1.0))
    assert vary(black, {"tube.root_diameter": 0.03}).tube.fin_height == pytest.approx(0.01)


def test_a_coats_emissivity_goes_with_it_and_paint_cannot_be_without_one():
    painted = make_case(STEEL | {"tube.coating": "paint", "tube.emissivity": 0.9})
    assert [vary(painted, {"tube.coating": coat}).finish.emissivity for coat in ("paint", "none")] == [
        0.9,
        0.16,
    ]
    with pytest.raises(InputError, match="coating: cannot be none while the material is paint"):
        vary(make_case(STEEL), {"tube.material": "paint", "tube.coating": "none"})


def test_a_blank_emissivity_does_not_cancel_a_varied_coat(tmp_path):
    (tmp_path / "sheet.csv").write_text("rows,emissivity\n4,\n")
    found = sweep(make_case({}), {"tube.coating": ["none", "paint"]}, layouts=tmp_path / "sheet.csv")
    assert list(found["loss_zonal"]) == list(
        sweep(make_case({}), {"tube.emissivity": [0.1, 0.93]})["loss_zonal"]
    )


def test_a_case_varied_with_an_array_can_be_swept_to_a_file(tmp_path):
    case = vary(make_case({}), {"temperatures.wall": np.full(4, 373.15)})
    assert sweep(case, {"bundle.length": [6]}, output=tmp_path / "out.csv")["loss_zonal"] == pytest.approx(
        8140, rel=1e-3
    )

import numpy as np
import pytest
from matplotlib.collections import QuadMesh
from matplotlib.contour import ContourSet

from radzone import sweep
from radzone.files.examples import example_path
from radzone.files.toml.sweep import read_sweep
from radzone.report.sweep.plot import plot_sweep
from radzone.studies.sweep.run import run_sweep
from radzone.studies.sweep.settings import Settings
from tests.sweep.cases import write_case

CASE = example_path("sweep")
PITCH = {"bundle.transverse_pitch": [0.08, 0.05, 0.06, 0.07]}


def draw(vary, layouts=None):
    return plot_sweep(sweep(CASE, vary, layouts=layouts))


def test_one_key_gives_a_curve_for_each_method_in_the_order_of_its_values():
    vary = PITCH | {"bundle.rows": [3]}
    losses, ratio = draw(vary).axes
    assert [line.get_label() for line in losses.lines] == ["mean", "zonal"]
    assert ratio.get_xlabel() == "bundle.transverse_pitch [mm]"
    assert losses.lines[1].get_xdata() == pytest.approx([50, 60, 70, 80])
    np.testing.assert_array_equal(losses.lines[1].get_ydata(), sweep(CASE, vary)["loss_zonal"][[1, 2, 3, 0]])


def test_two_keys_give_contours_that_span_the_results():
    vary = {"tube.emissivity": [0.1, 0.5, 0.9]} | PITCH
    axes, losses = draw(vary).axes[0], sweep(CASE, vary)["loss_zonal"]
    filled = axes.collections[-1]
    assert isinstance(filled, ContourSet)
    assert (filled.zmin, filled.zmax) == (np.nanmin(losses), np.nanmax(losses))
    assert (axes.get_ylabel(), axes.get_ylim()) == ("tube.emissivity", (0.1, 0.9))


def test_three_keys_give_panels_and_the_figure_says_what_it_left_out():
    figure = draw(
        {"bundle.rows": "1:7", "tube.emissivity": "0.1:0.8:0.1", "bundle.transverse_pitch": "60:69:1 mm"}
    )
    assert [axes.get_title()[-1] for axes in figure.axes[:6]] == list("123567")
    assert figure.get_supxlabel() == "6 of the 7 values of bundle.rows are drawn."


def test_a_few_words_give_curves():
    vary = {"bundle.layout": ["staggered", "inline"], "air.h": [1, 2, 3]}
    losses, _, share = draw(vary).axes
    assert [text.get_text() for text in losses.get_legend().texts] == ["staggered", "inline"]
    assert list(share.lines[1].get_ydata()) == list(sweep(CASE, vary)["radiant_share"][3:])


def test_many_layouts_give_cells_under_their_tags(tmp_path):
    rows = "".join(f"${n}$ with a rather long tag to shorten,{n},{60 + n}\n" for n in range(1, 8))
    (tmp_path / "layouts.csv").write_text("tag,rows,S1 [mm]\n" + rows)
    axes = draw({"tube.emissivity": [0.1, 0.5]}, tmp_path / "layouts.csv").axes[1]
    assert isinstance(axes.collections[0], QuadMesh)
    assert axes.get_xticklabels()[0].get_text() == r"\$1\$ with a rather long …"


@pytest.mark.parametrize(
    "lines",
    [
        ['"bundle.rows" = [2]'],
        ['"temperatures.wall" = ["20 degC"]', '"bundle.rows" = [1, 2]', '"bundle.length" = ["1 m", "2 m"]'],
        ['"bundle.transverse_pitch" = "10:20:5 mm"', '"bundle.rows" = [1, 2]'],
    ],
    ids=["one point", "level", "nothing possible"],
)
def test_a_sweep_with_little_to_show_is_still_drawn(cli, tmp_path, lines):
    assert cli("sweep", write_case(tmp_path, *lines), "--plot", tmp_path / "plot.svg").code == 0
    assert "Rows, pitch and finish" in (tmp_path / "plot.svg").read_text(encoding="utf-8")


def test_the_command_draws_the_same_points_from_its_journal():
    vary = {"tube.emissivity": "0.208:1:0.008", "bundle.transverse_pitch": "55:150:1 mm"}
    inputs, points = read_sweep(CASE, vary), np.array([[9599, 0], [8191, 8192]])
    with run_sweep(inputs, Settings.of(inputs, "mean,zonal", 0, 1e-3)) as results:
        np.testing.assert_array_equal(results.numbers_at(points)["ratio"], sweep(CASE, vary)["ratio"][points])

"""The range that heads a report, and its warnings in the reader's units."""

import math
import re

import pytest

from tests.check.cases import PROCESS, case_text, checked

ALUMINIUM = {"tube.emissivity": None, "tube.material": "aluminium"}


def test_the_causes_for_bright_aluminium_are_ranked():
    result = checked(ALUMINIUM, tolerance=0.001)
    emissivity, mirror, not_grey, noise = result.uncertainty
    assert (emissivity.low / result.loss, emissivity.high / result.loss) == pytest.approx(
        (0.74, 1.28), abs=0.01
    )
    assert (emissivity.low, emissivity.high) == result.loss_range
    shiny = checked(ALUMINIUM | {"tube.specular": 1}, tolerance=0.001)
    assert (mirror.low, mirror.high) == pytest.approx((result.loss, shiny.loss), rel=0.02)
    assert noise.high - noise.low < 0.005 * result.loss < not_grey.high - not_grey.low
    low, high = (end / result.loss - 1 for end in result.likely_loss)
    assert (low, high) == pytest.approx((-math.hypot(0.26, 0.09), math.hypot(0.28, 0.4, 0.11)), abs=0.02)
    assert not any("mirror" in each.cause for each in shiny.uncertainty)


def test_a_given_emissivity_has_an_assumed_range():
    result = checked({"tube.emissivity": 0.5, "tube.specular": 0.1})
    ends = [checked({"tube.emissivity": end, "tube.specular": 0.1}).loss for end in (0.4, 0.6)]
    assert result.uncertainty[0].cause == "the emissivity, 0.4 to 0.6"
    assert [result.uncertainty[0].low, result.uncertainty[0].high] == pytest.approx(ends, rel=0.02)
    assert result.loss_range is None


def test_a_gain_has_its_range_in_order():
    result = checked({"temperatures.wall": "0 C"})
    assert all(each.low <= result.loss <= each.high < 0 for each in result.uncertainty)


def test_the_text_leads_with_the_range(cli, case_file):
    lines = cli("check", case_file(ALUMINIUM)).out.splitlines()
    assert re.fullmatch(r"Radiant loss: 7,\d+ W, likely between 5,\d+ and 11,\d+ W\.", lines[0])
    assert lines[4].startswith("  the emissivity, 0.04 to 0.2")


def test_warnings_follow_the_units_everywhere_but_in_data(cli, case_file, tmp_path):
    doubtful = PROCESS | {"air.face_velocity": "2 m/s", "tube.fin_pitch": "5.08 mm"}
    path = case_file(doubtful | {"process.critical_temperature": "95 C"})
    run = cli("check", path, "--units", "us", "--report", tmp_path / "note.html")
    for output in run.out, run.err, (tmp_path / "note.html").read_text("utf-8"):
        assert "the fin pitch is 0.2 in, outside the range of Briggs–Young: 0.05118 to 0.1598 in" in output
        assert "critical temperature of 203 °F" in output
        assert not re.search(r"\d (mm|°C|W)\b", output.partition("</style>")[2] or output)
    assert "5.08 mm" in str(cli("check", path, "--units", "us", "--format", "json").json()["warnings"])


def test_a_sweeps_warnings_follow_the_units_and_say_whose_figures_they_have(cli, tmp_path):
    keys = PROCESS | {"air.face_velocity": "2 m/s", "process.critical_temperature": "95 C"}
    (path := tmp_path / "case.toml").write_text(
        case_text(keys) + '[sweep]\n"temperatures.ambient" = "0, 9 C"'
    )
    run = cli("sweep", path, "--units", "us")
    for output in run.out, run.err:
        assert re.search(r"point 1 and 1 more with other figures: The inner wall .* of 203 °F", output)
    assert "Btu/(h ft °F)" in run.out

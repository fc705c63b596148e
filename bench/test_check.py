"""`radzone check` on the worked case: as a warm process, and as a call with and without a balance."""

import json
import sys

import pytest

from bench.measuring import best_seconds, peak_megabytes, run_radzone
from radzone.files.examples import example_path
from radzone.files.toml.case import read_case
from radzone.studies.check.api import check

FIXED_WALL = example_path("cooler").read_text(encoding="utf-8")
COUPLED = FIXED_WALL.replace('wall = "100 degC"', "") + (
    '[air]\nface_velocity = "2 m/s"\n[process]\ninlet = "110 degC"\noutlet = "90 degC"\nh = "2000 W/m^2/K"\n'
)


@pytest.fixture
def paths(tmp_path):
    for name, text in {"fixed": FIXED_WALL, "coupled": COUPLED}.items():
        (tmp_path / f"{name}.toml").write_text(text, encoding="utf-8")
    return tmp_path / "fixed.toml", tmp_path / "coupled.toml"


def run_command(path):
    return run_radzone("check", path, "--format", "json")


def assert_balanced(rows):
    for row in rows:
        given_off = row["convection"] + row["loss"] + row["to_other_rows"] - row["sun_absorbed"]
        assert given_off == pytest.approx(row["duty"], rel=1e-8)


def test_worked_case_as_a_command(benchmark, paths, view2d_seconds):
    run = benchmark.pedantic(run_command, [paths[0]], rounds=5, warmup_rounds=1)
    assert json.loads(run.stdout)["methods"]["fins"]["loss"] == pytest.approx(8090, rel=0.004)
    if sys.platform == "linux":
        benchmark.extra_info["megabytes"] = peak_megabytes("check", paths[0])
        assert benchmark.extra_info["megabytes"] < 400
    if benchmark.enabled and view2d_seconds:
        benchmark.extra_info["view2d_runs"] = benchmark.stats["min"] / view2d_seconds


def test_coupled_case_as_a_command(benchmark, paths):
    run = benchmark.pedantic(run_command, [paths[1]], rounds=5, warmup_rounds=1)
    assert_balanced(json.loads(run.stdout)["rows"])
    if benchmark.enabled:
        benchmark.extra_info["over_fixed_wall"] = benchmark.stats["min"] / best_seconds(
            lambda: run_command(paths[0]), 5
        )


def test_everything_on_as_a_command(benchmark, paths):
    """Fans off, a solved outlet, headers, the sky and the sun."""
    path = paths[0].with_name("everything.toml")
    night = example_path("fan-failure").read_text(encoding="utf-8")
    path.write_text(night + FIXED_WALL[FIXED_WALL.index("[sun]") :], encoding="utf-8")
    run = benchmark.pedantic(run_command, [path], rounds=5, warmup_rounds=1)
    assert_balanced(json.loads(run.stdout)["rows"])
    if benchmark.enabled:
        benchmark.extra_info["over_fixed_wall"] = benchmark.stats["min"] / best_seconds(
            lambda: run_command(paths[0]), 5
        )


def test_worked_case_as_a_call(benchmark, paths):
    result = benchmark.pedantic(check, [read_case(paths[0])], rounds=10, warmup_rounds=1)
    assert result.loss == pytest.approx(8090, rel=0.004)


def test_coupled_case_as_a_call(benchmark, paths):
    fixed, coupled = map(read_case, paths)
    result = benchmark.pedantic(check, [coupled], rounds=10, warmup_rounds=1)
    assert_balanced(map(vars, result.rows))
    if benchmark.enabled:
        benchmark.extra_info["over_fixed_wall"] = benchmark.stats["min"] / best_seconds(
            lambda: check(fixed), 10
        )

"""Notebooks, Windows consoles, odd file names and machines with many cores."""

import base64
import io
import os
import sys
from pathlib import Path

import nbclient
import nbformat
import pytest
from jupyter_client import AsyncKernelManager

import radzone
from radzone.batch import processes

pytestmark = pytest.mark.filterwarnings("ignore::radzone.RadzoneWarning")
CELLS = [
    "import radzone",
    "radzone.plot_table(radzone.table(rows=[2], s1=[1.5, 2.0], emissivity=[0.3, 0.9]))",
    "radzone.plot_sweep(radzone.sweep(radzone.example_path('cooler'), {'bundle.rows': [1, 2]}))",
    "radzone.plot_enclosure(radzone.enclosure(radzone.read_scene(radzone.example_path('hot-insert'))))",
]


def test_plots_show_in_a_fresh_kernel(tmp_path, monkeypatch):
    for name in "IPYTHONDIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR":
        monkeypatch.setenv(name, str(tmp_path))
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, CELLS)))
    kernel = AsyncKernelManager(kernel_name="python3", ip="127.0.0.1")
    nbclient.NotebookClient(notebook, km=kernel, timeout=600).execute(cleanup_kc=True)
    for cell in notebook.cells[1:]:
        (picture,) = [each.data["image/png"] for each in cell.outputs if "image/png" in each.get("data", {})]
        assert base64.b64decode(picture).startswith(b"\x89PNG")


def test_results_print_on_a_windows_console(monkeypatch, tmp_path):
    (tmp_path / "sheet.csv").write_text("Tag,rows\nОхолоджувач,2\n", encoding="utf-8")
    case = radzone.example_path("single-tube")
    solved = radzone.enclosure(radzone.read_scene(radzone.example_path("hot-insert")))
    results = [
        radzone.table(rows=[2], s1=[1.5], emissivity=[0.3]),
        radzone.sweep(radzone.example_path("cooler"), layouts=tmp_path / "sheet.csv"),
        radzone.check(radzone.read_case(case), tolerance=0.05),
        solved,
        solved.view_factors,
    ]
    console = io.TextIOWrapper(io.BytesIO(), encoding="cp1252", write_through=True)
    monkeypatch.setattr(sys, "stdout", console)
    for result in results:
        print(result, repr(result))
    assert b"eps=0.3" in console.buffer.getvalue()


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
@pytest.mark.parametrize("output", ["out.txt", "out.xlsx", "out.json"])
def test_a_file_name_that_is_not_utf_8(cli, tmp_path, output):
    folder = tmp_path / os.fsdecode(b"K\xfchler")
    folder.mkdir()
    (folder / "sheet.csv").write_text("rows,Fans\n2,1\n3,2\n")
    (folder / "case.toml").write_bytes(Path(radzone.example_path("cooler")).read_bytes())
    given = [folder / "case.toml", "--layouts", folder / "sheet.csv", "--plot", folder / "plot.png"]
    run = cli("sweep", *given, "--output", folder / output)
    assert (run.code, "K\\udcfchler" in run.err, (folder / output).exists()) == (0, True, True)
    assert cli("check", folder / "none.toml").code == 2


def test_windows_gets_no_more_than_61_processes(monkeypatch):
    asked = []

    class Executor:
        def __init__(self, workers, *_, **__):
            asked.append(workers)

        def shutdown(self, **_):
            pass

    monkeypatch.setattr(processes, "ProcessPoolExecutor", Executor)
    monkeypatch.setattr(processes, "sys", type("Windows", (), {"platform": "win32"}))
    with processes.process_executor(128):
        assert asked == [61]

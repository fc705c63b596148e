"""Every `console` and `pycon` block of the manual is run, and what it shows is checked."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

from docs import key_tables

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:<!-- (?:file: (\S+)|(traced)) -->\n)?^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def parts_of(line, number=float):
    """Its words and its numbers, in turn."""
    parts = re.split(r"(\d[\d,]*(?:\.\d+)?)", " ".join(line.split()))
    return [number(float(part.replace(",", ""))) if place % 2 else part for place, part in enumerate(parts)]


def run_command(cli, command, shown, is_traced):
    """Rays differ from one processor to another, so a block marked as traced is met only roughly."""
    arguments, _, destination = command.partition(" > ")
    program, *arguments = shlex.split(arguments, comments=True)
    run = cli(*arguments)
    assert (program, run.code) == ("radzone", 2 if "radzone: error:" in shown else 0), run.err
    if destination:
        Path(destination).write_text(run.out, encoding="utf-8")
    printed = iter(parts_of(line) for line in (run.err + run.out).splitlines())
    for line in shown.splitlines():
        wanted = parts_of(line, lambda number: pytest.approx(number, rel=0.02) if is_traced else number)
        assert line.strip() in ("", "...") or wanted in printed, (
            f"{command} does not print {line!r}:\n{run.out}"
        )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_print_what_the_page_shows(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for file, traced, language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        assert language != "python", "write Python as pycon, so that it is run"
        if file:
            Path(file).write_text(text, encoding="utf-8")
        elif language == "console":
            for example in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
                run_command(cli, *example.split("\n", 1), bool(traced))
        elif language == "pycon":
            examples = doctest.DocTestParser().get_doctest(text, names, page.name, str(page), 0)
            runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
            assert runner.run(examples, clear_globs=False).failed == 0
            names = examples.globs


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, section in re.findall(
        r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
    ):
        path = page.parent / target if target else page
        assert path.exists(), target
        if section:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert section in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_the_page_of_keys_is_that_of_the_declarations():
    assert key_tables.PAGE.read_text(encoding="utf-8") == key_tables.page(), "run python -m docs.key_tables"

"""A sweep as text: its table, and a summary that names the best and worst layouts."""

from collections.abc import Iterator
from functools import cache, partial

import numpy as np

from radzone.model.kinds import POWER
from radzone.model.sweep import Sweep
from radzone.report.display import Display, plain_percent, significant
from radzone.report.sweep import words
from radzone.studies.sweep.results import Results
from radzone.studies.sweep.summary import Extreme, Summary, input_warnings

_NARROWEST = 9  # letters, in a column of results


def sweep_text(results: Results, summary: Summary, display: Display) -> Iterator[str]:
    """The table, the warnings and the summary, in pieces."""
    yield from _table(results, display)
    warnings = [*input_warnings(results.sweep, results.settings), *summary.warnings]
    yield (
        "\n"
        + "".join(f"Warning: {display.words(str(warning))}\n" for warning in warnings)
        + ("\n" if warnings else "")
    )
    yield summary_text(results, summary, display)


def summary_text(results: Results, summary: Summary, display: Display) -> str:
    sweep, settings = results.sweep, results.settings
    lines = [
        f"{sweep.count:,} point{'s' * (sweep.count > 1)}: {sweep.count - summary.failed:,} ok, "
        f"{summary.failed:,} impossible or failed.",
        *(f"  {failure}" for failure in summary.failures),
    ]
    extremes = {
        "Best layout, with the greatest loss": summary.loss.highest,
        "Worst layout, with the least loss": summary.loss.lowest,
        "Best for method S, with the ratio nearest 1": summary.disagreement.lowest,
        "Worst for method S, with the ratio furthest from 1": summary.disagreement.highest,
    }
    for title, extreme in extremes.items():
        if extreme is not None:
            lines.append(f"{title}: {_figures(extreme, settings.most_exact_method, display)}")
            lines.append(f"  point {extreme.point + 1:,}: {_describe(sweep, extreme.point, display)}")
    if sweep.headers:
        read = ", ".join(f"{header!r} as {key}" for key, header in sweep.headers.items())
        lines.append(f"Read from the sheet: {read}.")
    if sweep_labels := [name for axis in sweep.axes for name in axis.labels]:
        lines.append(f"Carried through, and not used: {', '.join(map(repr, sweep_labels))}.")
    if settings.has_air:
        lines.append(f"Convection and the radiant share are by the method {settings.most_exact_method}.")
    return "\n".join([*lines, *map(display.words, summary.assumptions)]) + "\n"


def _figures(extreme: Extreme, method: str, display: Display) -> str:
    column = f"loss_{method}"
    loss, ratio, share = (extreme.numbers.get(name, np.nan) for name in (column, "ratio", "radiant_share"))
    figures = [f"{display.quantity(loss, POWER)} by {method}"]
    figures += [] if np.isnan(ratio) else [f"ratio {significant(ratio)}"]
    figures += [] if np.isnan(share) else [f"radiant share {plain_percent(share)}"]
    return ", ".join(figures)


def _describe(sweep: Sweep, point: int, display: Display) -> str:
    entries = np.unravel_index(point, sweep.shape)
    return ", ".join(
        words.describe(axis, int(entry), display) for axis, entry in zip(sweep.axes, entries, strict=True)
    )


def _table(results: Results, display: Display) -> Iterator[str]:
    sweep, columns = results.sweep, results.settings.columns
    inputs = {name: cells for axis in sweep.axes for name, cells in axis.arrays.items()}
    kinds = {name: words.key_kind(name) if name in sweep.keys else None for name in inputs}
    spell = {
        name: cache(partial(words.spell_input, kind=kind, display=display)) for name, kind in kinds.items()
    }
    headings = [
        words.heading(words.spell_input(name, None, display), kinds[name], display) for name in inputs
    ]
    widths = [max(len(spell[name](cell)) for cell in cells) for name, cells in inputs.items()]
    headings += [words.heading(name, words.result_kind(name), display) for name in columns]
    widths += [_NARROWEST] * len(columns)
    cell_formats = (
        f"{{:>{max(width, len(heading))}}}" for width, heading in zip(widths, headings, strict=True)
    )
    line = ("  ".join(cell_formats) + "  {}\n").format
    yield line(*headings, "status")
    for outcomes in results.outcomes():
        cells = [list(map(spell[name], values)) for name, values in sweep.at(outcomes.points).items()]
        for name, numbers in zip(columns, outcomes.numbers.T, strict=True):
            shown = words.shown_number(numbers, words.result_kind(name), display)
            cells.append(["–" if number != number else significant(number) for number in shown.tolist()])
        statuses = [remark[0] + ", with a warning" * (len(remark) > 1) for remark in outcomes.remarks]
        yield "".join(map(line, *cells, (statuses[code] for code in outcomes.remark_codes)))

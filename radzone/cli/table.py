"""`radzone table`."""

from enum import StrEnum
from typing import Annotated, Any

import typer

from radzone.cli.console import (
    FormatOption,
    OutputOption,
    PlotOption,
    chosen_format,
    emit,
    naming_flags,
    progress_bar,
)
from radzone.files.units.ranges import parse_numbers
from radzone.files.writing import require_distinct

_MOST_VALUES = 10_000


class Layout(StrEnum):
    staggered = "staggered"
    inline = "inline"


def table(
    rows: Annotated[str, typer.Option(metavar="LIST", help="Row counts, up to 20.")] = "1,2,3,4,5",
    s1: Annotated[str, typer.Option(metavar="LIST", help="S1/d, the pitch within a row.")] = "1:3:0.25",
    emissivity: Annotated[
        str, typer.Option(metavar="LIST", help="Of the tubes' envelopes.")
    ] = "0.3,0.5,0.7,0.9",
    layout: Layout = Layout.staggered,
    s2: Annotated[
        float | None,
        typer.Option(
            metavar="NUMBER", help="S2/d, the pitch between rows. [default: equilateral, or S1 in line]"
        ),
    ] = None,
    converged: Annotated[bool, typer.Option(help="Also solve on converged zones.")] = True,
    plot: PlotOption = None,
    form: FormatOption = None,
    output: OutputOption = None,
) -> None:
    """Tabulate Q_S/Q_Z: the mean angular coefficient against the zonal method.

    A LIST is 1,2,5 or start:stop:step, with the stop included.
    """
    from radzone.report import table as report
    from radzone.studies import table as study

    require_distinct({"--output": output, "--plot": plot})
    with naming_flags(), progress_bar("Solving") as progress:
        counts: list[Any] = [
            int(count) if count.is_integer() and count < 1e9 else count
            for count in parse_numbers(rows, "rows", _MOST_VALUES)
        ]
        pitches, finishes = (
            parse_numbers(s1, "s1", _MOST_VALUES),
            parse_numbers(emissivity, "emissivity", _MOST_VALUES),
        )
        result = study.table(
            counts, pitches, finishes, layout=layout.value, s2=s2, converged=converged, progress=progress
        )
    writers = {"text": report.table_text, "csv": report.table_csv, "json": report.table_json}
    emit(writers[chosen_format(form, output)](result), output)
    if plot:
        from radzone.report.figures import save_figure

        save_figure(report.plot_table(result), plot)

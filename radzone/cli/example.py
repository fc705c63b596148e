"""`radzone example`"""

from typing import Annotated

import typer

from radzone.cli.console import Format, FormatOption, OutputOption, chosen_format, emit


def example(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The example to print.")] = None,
    form: FormatOption = None,
    output: OutputOption = None,
) -> None:
    """List the worked cases and scenes, or print one to start from."""
    from radzone.files.examples import example_descriptions, example_path
    from radzone.files.text import read_text

    descriptions = example_descriptions()
    if name is None:
        records = [{"name": key, "description": line} for key, line in descriptions.items()]
        width = max(map(len, descriptions))
        text = "".join(f"{key:{width}}  {line}\n" for key, line in descriptions.items())
    else:
        path = example_path(name)
        text = read_text(path)
        records = [{"name": path.stem, "description": descriptions[path.stem], "text": text}]
    if (chosen := chosen_format(form, output)) != Format.text:
        from radzone.files.results.records import to_csv, to_json

        rows = (record.values() for record in records)
        text = to_json(records) if chosen == Format.json else to_csv(list(records[0]), rows)
    emit(text, output)

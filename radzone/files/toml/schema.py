"""Reading a file's tables against its declared keys, with pydantic. All their faults are told at once."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, StrictBool, ValidationError, create_model
from pydantic_core import ErrorDetails

from radzone.files.units.quantities import plain_number, shown
from radzone.files.units.values import read_value, under_their_keys
from radzone.model.keys import Drawn, Key, Keys, all_at_once
from radzone_geometry.errors import InputError

_Point = Annotated[list[Annotated[float, BeforeValidator(plain_number)]], Field(min_length=2, max_length=2)]
# What is not one number or word. A drawn length is read once the scene's unit is known.
_TYPES: dict[object, Any] = {
    Drawn.LENGTH: Any,
    Drawn.POINT: _Point,
    Drawn.POINTS: list[_Point],
    bool: StrictBool,
    list: list[dict[str, Any]],
}


def read_keys(keys: Keys, tables: Mapping[str, Any]) -> dict[str, Any]:
    """SI values by dotted key. An empty table has the value True."""
    values, faults = read_what_can_be(keys, tables)
    if faults:
        raise all_at_once(faults)
    return values


def read_what_can_be(keys: Keys, tables: Mapping[str, Any]) -> tuple[dict[str, Any], list[InputError]]:
    """The values that can be read, and the faults of the rest."""
    typed = under_their_keys(
        keys, dict(flatten(tables, lambda name, content: name in keys.tables and bool(content)))
    )
    empty = {name: True for name, content in typed.items() if name in keys.tables and content == {}}
    try:
        read = _model(tuple(keys.values())).model_validate(
            {name: typed[name] for name in typed if name not in empty}
        )
    except ValidationError as error:
        details = error.errors(include_url=False)
        faulty = {fault["loc"][0] for fault in details}
        rest = read_keys(keys, {name: typed[name] for name in typed if name not in faulty})
        return rest, [_input_error(keys, fault) for fault in details]
    return {name: empty.get(name) or getattr(read, name) for name in typed}, []


def flatten(
    table: Mapping[str, Any], is_table: Callable[[str, Any], bool], prefix: str = ""
) -> Iterator[tuple[str, Any]]:
    for name, content in table.items():
        if isinstance(content, Mapping) and is_table(f"{prefix}{name}", content):
            yield from flatten(content, is_table, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", content


@cache
def _model(keys: tuple[Key, ...]) -> type[BaseModel]:
    fields: dict[str, Any] = {
        key.name: (_TYPES.get(key.holds) or Annotated[Any, BeforeValidator(partial(read_value, key))], None)
        for key in keys
    }
    return create_model("Keys", __config__=ConfigDict(extra="forbid"), **fields)


def _input_error(keys: Keys, fault: ErrorDetails) -> InputError:
    """Items of a list count from 1."""
    name, cause = str(fault["loc"][0]), fault.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        reason = cause.reason
    elif fault["type"] == "dict_type" or (name in keys.tables and name not in keys):
        reason = f"must be a table of keys, not {shown(fault['input'])}"
    elif name not in keys:
        reason = f"unknown key; {keys.advice(name)}"
    else:
        reason = f"{fault['msg'].replace('Input should', 'must')}, not {shown(fault['input'])}"
    return InputError(reason, name + "".join(f"[{int(part) + 1}]" for part in fault["loc"][1:]))

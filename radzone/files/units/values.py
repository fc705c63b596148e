"""The SI value of what a user typed for a key."""

import re
from collections.abc import Mapping
from typing import Any

from radzone.files.units.quantities import is_of_kind, plain_number, read_quantity, shown, wire_gauge
from radzone.model.keys import Key, Keys, require_one_at_most
from radzone.model.kinds import Kind
from radzone_geometry.errors import InputError, require_choice

_TRUTHS = dict.fromkeys(("true", "yes", "1"), True) | dict.fromkeys(("false", "no", "0"), False)


def key_for(keys: Keys, name: str, typed: object) -> str:
    """The key that takes a value typed under a name. A series goes by its last value.

    >>> from radzone.model.case_keys import CASE_KEYS
    >>> key_for(CASE_KEYS, "air.flow", "250000 ACFM"), key_for(CASE_KEYS, "air.flow", "250000 SCFM")
    ('air.volume_flow', 'air.flow')
    """
    name = keys.other_keys.get(name, name)
    last = str(typed[-1] if isinstance(typed, list | tuple) and typed else typed).rpartition(":")[2]
    others = keys[name].other_kinds if name in keys else ()
    return next((other for kind, other in others if is_of_kind(last, kind)), name)


def under_their_keys(keys: Keys, typed: Mapping[str, Any]) -> dict[str, Any]:
    """What was typed, each value under its `key_for`."""
    names: dict[str, str] = {}
    for name, value in typed.items():
        first = names.setdefault(key_for(keys, name, value), name)
        require_one_at_most(dict.fromkeys([first, name]))
    return {key: typed[name] for key, name in names.items()}


def read_value(key: Key, typed: object) -> object:
    """
    >>> from radzone.model.case_keys import CASE_KEYS
    >>> read_value(CASE_KEYS["bundle.length"], "20 ft"), read_value(CASE_KEYS["bundle.layout"], "In-line")
    (6.096, 'inline')
    """
    try:
        return (
            tuple(_read(key, item) for item in typed)
            if key.listed and isinstance(typed, list)
            else _read(key, typed)
        )
    except InputError as error:
        raise InputError(error.reason, key.name) from None


def _read(key: Key, typed: object) -> object:
    holds = key.holds
    if isinstance(typed, str) and typed.strip().lower() in key.words:
        return typed.strip().lower()
    if isinstance(holds, Kind):
        if wire_gauge(str(typed)) is not None and not key.name.endswith("thickness"):
            raise InputError(f"{shown(typed)} is a thickness; give it as tube.wall_thickness")
        for kind, other in key.other_kinds:
            if is_of_kind(str(typed), kind):
                raise InputError(
                    f"{shown(typed)} is another kind of quantity than the other values; "
                    f"give it in a series or a column of its own, as {other}"
                )
        return read_quantity(typed, holds)
    if holds is bool:
        if (truth := _TRUTHS.get(str(typed).strip().lower())) is None:
            raise InputError(f"must be true or false, not {shown(typed)}")
        return truth
    if holds is float:
        return plain_number(typed)
    if holds is int:
        if key.counted_in and isinstance(typed, str):
            typed = re.sub(rf"(?i)^\s*{key.counted_in}|{key.counted_in}\s*$", "", typed)
        if not (number := plain_number(typed)).is_integer():
            raise InputError(f"must be a whole number, not {shown(typed)}")
        return int(number)
    if isinstance(holds, tuple) and str(typed) in holds:  # the film's models are numbered
        return str(typed)
    if not isinstance(typed, str):
        words = f"one of {', '.join(holds)}" if isinstance(holds, tuple) else "text"
        raise InputError(f"must be {words}, in quotes, not {shown(typed)}")
    if isinstance(holds, tuple):
        spellings = (*zip(holds, holds, strict=True), *key.other_words)
        typed = next((ours for theirs, ours in spellings if _letters(theirs) == _letters(typed)), typed)
        require_choice("", typed, holds)
    return typed


def _letters(word: str) -> str:
    return "".join(filter(str.isalnum, word.lower()))

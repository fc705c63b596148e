"""The SI value of what a user typed for a key."""

from radzone.files.units.quantities import plain_number, read_quantity, shown
from radzone.model.keys import Key
from radzone.model.kinds import Kind
from radzone_geometry.errors import InputError, require_choice


def read_value(key: Key, typed: object) -> object:
    """
    >>> from radzone.model.case_keys import CASE_KEYS
    >>> read_value(CASE_KEYS["bundle.length"], "20 ft"), read_value(CASE_KEYS["bundle.layout"], "In-line")
    (6.096, 'inline')
    """
    try:
        return (
            tuple(_read(key, item) for item in typed)
            if key.by_row and isinstance(typed, list)
            else _read(key, typed)
        )
    except InputError as error:
        raise InputError(error.reason, key.name) from None


def _read(key: Key, typed: object) -> object:
    holds = key.holds
    if isinstance(holds, Kind):
        return read_quantity(typed, holds)
    if holds is float:
        return plain_number(typed)
    if holds is int:
        if not (number := plain_number(typed)).is_integer():
            raise InputError(f"must be a whole number, not {shown(typed)}")
        return int(number)
    if isinstance(holds, tuple) and str(typed) in holds:  # the film's models are numbered
        return str(typed)
    if not isinstance(typed, str):
        words = f"one of {', '.join(holds)}" if isinstance(holds, tuple) else "text"
        raise InputError(f"must be {words}, in quotes, not {shown(typed)}")
    if isinstance(holds, tuple):
        typed = next((word for word in holds if _letters(word) == _letters(typed)), typed)
        require_choice("", typed, holds)
    return typed


def _letters(word: str) -> str:
    return "".join(filter(str.isalnum, word.lower()))

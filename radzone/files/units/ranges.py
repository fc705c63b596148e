"""Lists and ranges of numbers as users type them: `1,2,5` and `start:stop:step`."""

from decimal import Decimal, InvalidOperation

from radzone_geometry.errors import InputError


def parse_numbers(text: str, key: str, most: int) -> list[float]:
    """The numbers in a list, whose items may be ranges. More than `most` are refused before they are made."""
    numbers: list[float] = []
    for item in text.split(","):
        numbers += parse_range(item, key, most) if ":" in item else [float(_decimal(item, key))]
        if len(numbers) > most:
            raise InputError(f"has more than {most:,} values, which is the limit", key)
    return numbers


def parse_range(text: str, key: str, most: int) -> list[float]:
    """The numbers from start to stop inclusive. Decimal arithmetic makes 0.1:0.3:0.1 end on 0.3 exactly."""
    start, step, count = measure_range(text, key)
    if count > most:
        size = f"{count:,}" if count < 10**15 else f"{Decimal(count):.1e}"
        raise InputError(f"the range {text!r} has {size} values, and the limit is {most:,}", key)
    return [float(start + index * step) for index in range(count)]


def measure_range(text: str, key: str) -> tuple[Decimal, Decimal, int]:
    """A range's start, its step and the number of its values."""
    parts = [_decimal(part, key) for part in text.split(":")]
    if len(parts) not in (2, 3):
        raise InputError(f"{text!r} is no range; write start:stop:step", key)
    start, stop, step = parts if len(parts) == 3 else (*parts, Decimal(1))
    if step <= 0:
        raise InputError(f"the range {text!r} needs a step greater than 0", key)
    if stop < start:
        raise InputError(f"the range {text!r} runs backward; put the smaller number first", key)
    return start, step, int((stop - start) / step) + 1


def _decimal(text: str, key: str) -> Decimal:
    try:
        number = Decimal(text)
    except InvalidOperation:
        raise InputError(
            f"{text.strip()!r} is not a number; write a list as 1,2,5 or a range as start:stop:step", key
        ) from None
    if not number.is_finite() or abs(number.adjusted()) > 300:
        raise InputError(f"must be a finite number, not {text.strip()}", key)
    return number

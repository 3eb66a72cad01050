"""Times and counts as a person reads them."""

_SECONDS_SHOWN_BELOW_S = 600


def on_the_clock(seconds: float) -> str:
    """A time such as 12:05. A part of a second is dropped, so round a countdown up first."""
    minutes, rest = divmod(int(seconds), 60)
    return f"{minutes}:{rest:02}"


def in_minutes(seconds: float) -> str:
    """A length of time such as 2 min 34 s, or 1 h 5 min. It is to the second below ten minutes."""
    rounded = round(seconds) if seconds < _SECONDS_SHOWN_BELOW_S else 60 * round(seconds / 60)
    minutes, rest = divmod(rounded, 60)
    hours, minutes = divmod(minutes, 60)
    counts = {"h": hours, "min": minutes, "s": rest}
    return " ".join(f"{count} {unit}" for unit, count in counts.items() if count) or "0 s"


def so_many(count: int, thing: str) -> str:
    """A count such as 1 star, or 3 stars."""
    return f"1 {thing}" if count == 1 else f"{count} {thing}s"


def plural(count: int, one: str, many: str, **fields: object) -> str:
    """The whole sentence or phrase that suits a count, with its `{count}` and other fields filled in."""
    template = one if count == 1 else many
    return template.format(count=count, **fields)

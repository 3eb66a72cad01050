"""Wording a count."""


def plural(count: int, one: str, many: str, **fields: object) -> str:
    """The whole sentence or phrase that suits a count, with its `{count}` and other fields filled in."""
    template = one if count == 1 else many
    return template.format(count=count, **fields)

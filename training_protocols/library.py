"""Finding a protocol by name or path."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from engine import remedies
from engine.errors import MindpilotError, suggest
from engine.messages import Cause, Remedy
from engine.store.home import home
from training_protocols.borrowing import Table, written_out
from training_protocols.schema import Protocol

SHIPPED = Path(__file__).parent / "shipped"
FOR_BEGINNERS = "quick-start"
FOR_NEW_BANDS = "smr"
FOR_NO_CONTROL = "eyes-closed"
"""What to offer a person whose tasks cannot be told apart."""
PAPERS = ("tschuor", "achanccaray", "semin", "baztarrica", "mishra")


def protocol_names() -> list[str]:
    return sorted(path.stem for path in SHIPPED.glob("*.toml"))


def own_folder() -> Path:
    """Where the user's own protocols lie: those that the editor saved, and any that they wrote and put there."""
    return home() / "protocols"


def own_protocol_names() -> list[str]:
    return sorted((path.stem for path in own_folder().glob("[!.]*.toml")), key=str.casefold)


def load_protocol(name_or_path: str | Path) -> Protocol:
    """A shipped protocol by its name, or else a file, or else one of the user's own by its name."""
    path = Path(name_or_path)
    if name_or_path in protocol_names():
        path = SHIPPED / f"{name_or_path}.toml"
    elif name_or_path in own_protocol_names() and not path.is_file():
        path = own_folder() / f"{name_or_path}.toml"
    elif not path.suffix and len(path.parts) <= 1 and not path.is_file():
        remedy = suggest(str(path), [*protocol_names(), *own_protocol_names()])
        raise MindpilotError(f"There is no protocol called '{path}'.", remedy)
    shipped = {name: partial(_stages_of, name) for name in protocol_names()}
    protocol = Protocol.check(written_out(path, shipped), str(path))
    table = protocol.model_dump()
    for number, stage in enumerate(table["stage"], 1):
        for block in stage["block"]:
            if block["image"]:
                block["image"] = path.parent.resolve() / block["image"]
                if not block["image"].is_file():
                    raise MindpilotError(
                        f"{path}, stage {number}: there is no image {block['image']}.", "Mend its path."
                    )
    if protocol.media:
        table["media"] = path.parent.resolve() / protocol.media.expanduser()
    if first := protocol.first:
        if first not in protocol_names():
            raise MindpilotError(f"{path}, first: '{first}' is not shipped.", suggest(first, protocol_names()))
        table["stage"][:0] = _stages_of(first)
    name = protocol.name or " ".join(path.stem.replace(",", " ").split())[:60].strip()
    return Protocol.check(table | {"first": None}, str(path)).model_copy(update={"name": name})


def _stages_of(shipped: str) -> list[Table]:
    return load_protocol(shipped).model_dump()["stage"]


def adjusted(
    protocol: Protocol,
    decoder: str | None = None,
    options: Mapping[str, Any] | None = None,
    artifacts: str | None = None,
    at: tuple[str, ...] = (),
) -> Protocol:
    """The protocol with the command line's choices in place of its own."""
    model, band = protocol.model, protocol.band
    if (decoder or options) and not protocol.trains:
        raise MindpilotError(f"{protocol.name} trains no model.", Remedy("Leave out --decoder and --option."))
    if at and not band:
        raise MindpilotError(
            Cause(
                f"--at names the electrodes of a band, and {protocol.name} has none.",
                screen=f"Sites were chosen for a band, and {protocol.name} has none.",
            ),
            remedies.train("Leave it out."),
        )
    kept = {} if decoder and decoder != model.decoder else model.options
    model = model.model_copy(update={"decoder": decoder or model.decoder, "options": {**kept, **(options or {})}})
    if band and at:
        protocol = protocol.with_sites(at, band.reference, band.against)
    return protocol.model_copy(update={"model": model, "artifacts": artifacts or protocol.artifacts})

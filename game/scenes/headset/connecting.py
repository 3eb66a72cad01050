"""Opening a source without freezing the window, and asking what it cannot say of itself."""

from collections.abc import Callable
from functools import partial

from engine.electrodes import position
from engine.errors import MindpilotError, explain
from engine.formats.channels import channel_pairs
from engine.sources import open_source, split_source
from engine.sources.base import Source, SourceSpec
from engine.store.headset import names_for, open_headset, remember, remember_names, with_channels
from game.acquisition import Acquisition
from game.app import App
from game.play.player import Player
from game.scenes.common.dialogue import Dialogue, Waiting
from game.scenes.headset.details import HeadsetForm
from game.scenes.headset.phone import PhoneSetUp
from game.scenes.headset.placement import Placement
from game.ui import Item

Then = Callable[[], object]


def connect_to(app: App, player: Player, spec: SourceSpec, then: Then, keep: bool = False) -> None:
    """Open a source in the background behind a spinner, and call `then` once it is ready to play with.

    keep: remember it as the headset for next time.
    """

    def connected() -> None:
        if keep:
            remember(spec)
        when_connected(app, player, then)

    def failed(error: MindpilotError) -> None:
        again = Item("Try again", partial(connect_to, app, player, spec, then, keep))
        if isinstance(app.scenes.top, HeadsetForm):
            answers = [Item("Edit its details", lambda: None), again]
        else:
            edit = Item("Edit its details", partial(edit_details, app, player, spec, then))
            answers = [Item("Back", lambda: None), again, edit]
        app.scenes.push(Dialogue(app, "That did not work", explain(error).words, answers))

    _open(app, player.acquisition, spec, partial(open_headset, spec), connected, failed)


def when_connected(app: App, player: Player, then: Then) -> None:
    """Call `then` once the source is open, a phone is sending, and channels with no names have been asked about."""
    acquisition = player.acquisition
    prefix, address = split_source(acquisition.spec.text)
    if not acquisition.connected:
        connect_to(app, player, acquisition.spec, then)
    elif app.options.unattended:
        then()
    elif prefix == "osc" and acquisition.lost:
        app.scenes.push(PhoneSetUp(app, player, address, then))
    elif needs_names(acquisition) and names_for(acquisition.source) is None:
        place_electrodes(app, player, then)
    else:
        then()


def edit_details(app: App, player: Player, spec: SourceSpec, then: Then) -> None:
    """Show the form for a headset. Once what it describes is connected and remembered, it closes and calls `then`."""

    def connected() -> None:
        app.scenes.dismiss()
        then()

    app.scenes.push(HeadsetForm(app, spec, lambda described: connect_to(app, player, described, connected, keep=True)))


def can_be_named(acquisition: Acquisition) -> bool:
    """Whether the open source has inputs to place. The simulator makes its EEG for whatever sites it is given."""
    return acquisition.actor is None


def needs_names(acquisition: Acquisition) -> bool:
    """Whether none of the open source's channels has a known place, and that can be mended."""
    return can_be_named(acquisition) and all(position(name) is None for name in acquisition.source.channels)


def place_electrodes(app: App, player: Player, then: Then) -> None:
    """Have the headset's inputs placed on the head map, remember that, and call `then` once it is open under them."""
    acquisition = player.acquisition
    before = acquisition.spec
    plain = with_channels(before, None)

    def reopen(spec: SourceSpec, done: Then) -> None:
        if acquisition.connected and acquisition.spec == spec:
            done()
        else:
            _open(app, acquisition, spec, lambda: (spec, open_source(spec)), done)

    def placed(entries: tuple[str, ...]) -> None:
        remember_names(plain, acquisition.source, entries)
        app.scenes.dismiss()
        reopen(with_channels(plain, entries), then)

    def cancelled() -> None:
        app.scenes.dismiss()
        reopen(before, app.scenes.top.resume)

    def ask() -> None:
        given = before.hints.channels or ()
        inputs = acquisition.source.channels
        in_order = zip(inputs, given, strict=True) if len(given) == len(inputs) else zip(given, given, strict=True)
        app.scenes.push(Placement(app, player, placed, cancelled, dict(channel_pairs(given) or in_order)))

    reopen(plain, ask)


def _open(
    app: App,
    acquisition: Acquisition,
    spec: SourceSpec,
    work: Callable[[], tuple[SourceSpec, Source]],
    then: Then,
    failed: Callable[[MindpilotError], object] | None = None,
) -> None:
    """A source that answers after the player has cancelled is closed, and never reaches the acquisition."""

    def opened(found: tuple[SourceSpec, Source]) -> None:
        acquisition.adopt(*found)
        then()

    acquisition.close()  # the new source may need the old one's port
    text = "Getting ready…" if spec.text == "sim" else f"Connecting to {spec.text}. Is the headset switched on?"
    app.scenes.push(Waiting(app, text, work, opened, lambda found: found[1].close(), failed))

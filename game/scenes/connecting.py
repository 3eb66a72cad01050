"""Opening a source without freezing the window."""

from collections.abc import Callable
from functools import partial

from engine.sources import open_source
from engine.sources.base import Source, SourceSpec
from game.app import App
from game.scenes.dialogue import Waiting


def connect_to(app: App, spec: SourceSpec, then: Callable[[], object]) -> None:
    """Open a source in the background behind a spinner, and call `then` once it is connected.

    A source that answers after the player has cancelled is closed, and never reaches the acquisition.
    """

    def connected(source: Source) -> None:
        app.acquisition.adopt(spec, source)
        then()

    app.acquisition.close()  # the new source may need the old one's port
    text = "Getting ready…" if spec.text == "sim" else f"Connecting to {spec.text}. Is the headset switched on?"
    app.push(Waiting(app, text, partial(open_source, spec), connected, unwanted=lambda source: source.close()))


def when_connected(app: App, then: Callable[[], object]) -> None:
    if app.acquisition.connected:
        then()
    else:
        connect_to(app, app.acquisition.spec, then)

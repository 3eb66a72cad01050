"""Starting a session: the signal check and the briefing that come before its protocol."""

import logging
from dataclasses import replace
from pathlib import Path

from engine.store.profiles import Profile
from game.app import App
from game.scene import Scene
from game.scenes.session.run import RunScene
from game.scenes.session.task_choice import TaskChoice
from game.scenes.session.view import load_images
from game.scenes.signal_check import SignalCheck
from training_protocols.library import load_protocol
from training_protocols.preflight import first_decoder
from training_protocols.schedule import duration
from training_protocols.schema import Protocol
from training_protocols.session import Conditions, Request

log = logging.getLogger(__name__)

GUEST = "guest"


def start_session(app: App, protocol: Protocol | str | Path, conditions: Conditions | None = None) -> Scene:
    """The first scene of a session for `app.profile`. The last one pops itself."""
    chosen = protocol if isinstance(protocol, Protocol) else load_protocol(protocol)
    load_images(chosen)
    if app.profile is None:
        log.info("No profile was named, so this session is kept under '%s'.", GUEST)
        app.profile = Profile.open(GUEST)
    decoder = first_decoder(chosen, app.acquisition.source, app.profile)
    request = Request(chosen, app.profile, decoder, conditions or Conditions())

    def begin(tasks: tuple[str, ...]) -> None:
        wanted = chosen.with_tasks(tasks) if tasks else chosen
        app.replace(RunScene(app, replace(request, protocol=wanted), lambda name: start_session(app, name)))

    def brief() -> None:
        if app.options.unattended:
            return begin(())
        may_choose = chosen.trains and len(chosen.offered) > 2 and not (chosen.needs_model or conditions)
        offered = dict.fromkeys(chosen.offered if may_choose else (), "")
        text = f"{chosen.about}\n\nIt takes about {max(1, round(duration(chosen) / 60))} min. Esc pauses at any time."
        return app.replace(TaskChoice(app, chosen.title, text.strip(), offered, chosen.tasks, "Start", begin))

    return SignalCheck(app, brief)

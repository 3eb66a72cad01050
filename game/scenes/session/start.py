"""Starting a session: the signal check and the briefing that come before its protocol."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from engine import remedies
from engine.decoding.sites import StandIn
from engine.electrodes import canonical
from engine.errors import MindpilotError, listing
from engine.store.profiles import UNNAMED, Profile
from game.app import App
from game.games.cinema.medium import open_medium
from game.play.player import Player
from game.scene import Scene
from game.scenes.headset.signal_check import SignalCheck
from game.scenes.session.far_site import FarSiteQuestion, where_it_trains
from game.scenes.session.run import RunScene
from game.scenes.session.task_choice import TaskChoice
from game.scenes.session.tiles import tiles_of
from game.scenes.session.view import load_images
from game.ui import Item
from training_protocols.library import FOR_BEGINNERS, load_protocol
from training_protocols.preflight import first_decoder, fit_model_to_headset, fit_to_headset
from training_protocols.schedule import duration
from training_protocols.schema import Protocol
from training_protocols.session import Conditions, Request

log = logging.getLogger(__name__)

_UNNAMED_IS_KEPT = f"No name was given, so the session and its raw EEG are stored under the player '{UNNAMED}'."


def unnamed_profile() -> Profile:
    log.info("%s", _UNNAMED_IS_KEPT)
    return Profile.open(UNNAMED)


def minutes_of(protocol: Protocol) -> int:
    """About how long it takes."""
    return max(1, round(duration(protocol) / 60))


def start_session(
    app: App, player: Player, protocol: Protocol | str | Path, conditions: Conditions | None = None
) -> Scene:
    """The first scene of a player's session. The last one pops itself.

    Where the headset lacks one of a band's electrodes, the briefing asks whether a near one may stand in. One that is
    far is asked about first of all, and is refused if nobody is there to answer.
    """
    written = protocol if isinstance(protocol, Protocol) else load_protocol(protocol)
    channels = player.acquisition.source.channels
    fitted, stand_ins = fit_to_headset(written, channels)
    far = [each for each in stand_ins if not each.near]
    if far and app.options.unattended:
        cause = f"{far[0].in_words()} That is too far to stand in for it."
        if conditions or (written.band and far[0].wanted not in map(canonical, written.band.at)):
            raise MindpilotError(cause, f"Use a protocol for this headset's {listing(channels)}.")
        raise MindpilotError(
            cause, remedies.sites(f"Name the electrodes to train with --at, from {listing(channels)}.")
        )
    brief = _briefing(app, player, fitted, [] if far else stand_ins, conditions)

    def start_again() -> None:
        app.scenes.replace(start_session(app, player, written, conditions))

    first = SignalCheck(app, player, brief, renamed=start_again)
    if far and fitted.band:
        return FarSiteQuestion(app, player, fitted.band.decoder(), far, lambda: app.scenes.replace(first))
    return first


def _briefing(
    app: App, player: Player, chosen: Protocol, stand_ins: Sequence[StandIn], conditions: Conditions | None
) -> Callable[[], None]:
    """What follows the signal check. Whatever would fail later is refused here."""
    chosen, lacks = fit_model_to_headset(chosen, player.acquisition.source.channels)
    load_images(chosen)
    medium = open_medium(chosen.media) if chosen.media else None
    profile = player.stored_profile or unnamed_profile()
    player.sign_in(profile)
    decoder = first_decoder(chosen, player.acquisition.source, profile)
    request = Request(chosen, profile, decoder, conditions or Conditions())

    sites = [each.in_words() for each in stand_ins]
    moving = ["The bands move with your alpha peak."] if chosen.band and chosen.band.alpha_peak else []
    another = partial(start_session, app, player)

    def begin(tasks: tuple[str, ...]) -> None:
        wanted = chosen.with_tasks(tasks) if tasks else chosen
        app.scenes.replace(RunScene(app, player, replace(request, protocol=wanted), another, medium))

    def warn_and_begin() -> None:
        if stand_ins:
            trained = [f"It trains {where_it_trains(decoder.band)}."] if decoder.band else []
            log.warning("%s", " ".join([*sites, *trained, *moving]))
        for note in lacks:
            log.warning("%s", note)
        begin(())

    def brief() -> None:
        may_choose = chosen.trains and len(chosen.offered) > 2 and not (chosen.needs_model or conditions)
        small_print = [f"It takes about {minutes_of(chosen)} min. Esc pauses at any time."]
        if profile.name == UNNAMED:
            small_print.append(_UNNAMED_IS_KEPT)
        quick_start = Item("Quick start instead", lambda: app.scenes.replace(another(FOR_BEGINNERS)))
        briefing = TaskChoice(
            app,
            chosen,
            title=chosen.title,
            text=" ".join([chosen.about, *sites, *moving]).strip(),
            offered=dict.fromkeys(chosen.offered if may_choose else (), ""),
            ticked=chosen.tasks,
            verb=f"Train at {listing(chosen.band.at, 3)}" if stand_ins and chosen.band else "Start",
            then=begin,
            tiles=tiles_of(chosen, decoder.band),
            small_print="\n".join(small_print),
            caution=" ".join(lacks),
            instead=quick_start if lacks and not conditions else None,
        )
        app.scenes.replace(briefing)

    return warn_and_begin if app.options.unattended else brief

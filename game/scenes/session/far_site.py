"""The question before a band is trained far from the electrode that its protocol names."""

from collections.abc import Callable, Sequence

from engine.decoding.sites import StandIn, region_of
from engine.electrodes import map_position
from engine.errors import listing
from engine.runtime.band_target import BandTarget
from game.app import App
from game.play.player import Player
from game.scene import MenuScene
from game.scenes.headset.head_map import draw_head_map
from game.ui import Box, Canvas, Item, Menu, backdrop, heading, hints, panel, theme

_HEAD: Box = (64, 160, 440, 420)
_MOST_TOLD = 3


def where_it_trains(band: BandTarget) -> str:
    """Such as '12 to 15 Hz at AF8, on the forehead'. The region is left out unless all its sites share one."""
    regions = set(map(region_of, band.sites))
    if len(regions) != 1 or None in regions:
        return band.in_words()
    return f"{band.in_words()}, {regions.pop()}"


class FarSiteQuestion(MenuScene):
    """Says which electrodes the headset lacks and where `band` would train. `agreed` is called with it still on top."""

    counts_as_play = False

    def __init__(
        self, app: App, player: Player, band: BandTarget, stand_ins: Sequence[StandIn], agreed: Callable[[], object]
    ) -> None:
        super().__init__(app, player)
        self._stand_ins = stand_ins
        told = " ".join(each.in_words() for each in stand_ins[:_MOST_TOLD])
        self.text = (
            f"{told}\n\nThat is too far to see the same rhythm, so it is not the training that this protocol means.\n\n"
            f"It would train {where_it_trains(band)}. Your progress there is kept apart from other sites."
        )
        answers = [Item("Back", app.scenes.pop), Item(f"Train at {listing(band.at, 3)} anyway", agreed)]
        self.menu = Menu(answers, (524, 596, 692, 58), across=True)

    def draw(self, canvas: Canvas, dt: float) -> None:
        backdrop(canvas)
        heading(canvas, "This headset does not reach that site", self.player.acquisition.source.name)
        panel(canvas, _HEAD)
        placed = [each for each in self._stand_ins if map_position(each.wanted)]
        draw_head_map(
            canvas,
            (_HEAD[0] + 10, _HEAD[1] + 6, _HEAD[2] - 20, _HEAD[3] - 46),
            {each.wanted: None for each in placed} | {each.found: "good" for each in placed},
        )
        canvas.text("Grey is the protocol's site, and green the headset's.", (284, 556), 14, theme.MUTED, "center")
        panel(canvas, (524, 160, 692, 420))
        canvas.paragraph(self.text, (556, 188, 628, 368), 22)
        self.menu.draw(canvas)
        hints(canvas, [("Enter", "Choose"), ("Esc", "Back")])

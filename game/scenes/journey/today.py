"""Today: ten minutes of stages, one after another, and what came of them."""

from datetime import date
from functools import partial
from statistics import fmean

from engine.statistics.improvement import Improvement, Verdict, judge
from engine.wording import plural
from game.app import App
from game.journey.days import recent_figures
from game.journey.logbook import Logbook, StageAttempt
from game.journey.plan import TODAY_S, Played, next_round
from game.journey.stages import JourneyStage
from game.play.player import Player
from game.scene import MenuScene
from game.scenes.journey.keepsakes import draw_keepsake
from game.scenes.journey.map import JourneyMap, whose
from game.scenes.journey.rounds import play_stage
from game.scenes.players import ask_for_new_player
from game.ui import Box, Canvas, Item, Menu, backdrop, heading, hints, panel, stars, theme

_DONE: Box = (theme.MARGIN, 160, 440, 416)
_BETTER: Box = (524, 160, 692, 416)
_CHART: Box = (620, 336, 560, 190)
_MOST_ROWS = 10
_BETWEEN_ROUNDS_S = 5.0  # for a result and a briefing, however long they were left on the screen
_HEADLINES: dict[Verdict, str] = {
    "unmeasured": "Nothing was measured today",
    "early": "Too early to tell what got better",
    "same": "Nothing measurably better today",
    "better": "You followed the cues better today",
    "rising": "Your control has been rising",
}


class Today(MenuScene):
    """Runs the day's rounds above itself, and then shows what was earned and what got better."""

    counts_as_play = False

    def __init__(self, app: App, player: Player) -> None:
        super().__init__(app, player)
        self.played: list[Played] = []
        self.improvement = Improvement()
        self.menu = Menu([], _DONE)
        self.seconds = 0.0
        self._before = player.progress.logbook()
        self._logbook = self._before
        self._subtitle = ""

    def enter(self) -> None:
        self._go_on()

    def draw(self, canvas: Canvas, dt: float) -> None:
        backdrop(canvas)
        heading(canvas, _what_was_played(len(self.played), _minutes(self.seconds)), self._subtitle)
        self._draw_rounds(canvas)
        panel(canvas, _BETTER)
        gained = self.improvement.verdict in ("better", "rising")
        headline = _HEADLINES[self.improvement.verdict]
        canvas.text(headline, (556, 182), 28, theme.GOOD if gained else theme.TEXT, bold=True, fit=630)
        canvas.paragraph(_in_words(self.improvement), (556, 230, 630, 84), 18, theme.MUTED)
        _draw_days(canvas, self.improvement.figures)
        self.menu.draw(canvas)
        hints(canvas, [("Enter", "Choose"), ("Esc", "Back")])

    def _go_on(self) -> None:
        progress = self.player.progress
        choice = next_round(progress.logbook(), progress.journey_standings(), self.played, self.seconds)
        if choice is None:
            self._sum_up()
            return
        stage, eyes_closed = choice
        left = plural(_minutes(TODAY_S - self.seconds), "{count} minute to go", "{count} minutes to go")
        then = partial(self._played, stage, eyes_closed)
        play_stage(self.app, self.player, stage, then, eyes_closed, f"{stage.title} · {left}")

    def _played(self, stage: JourneyStage, by_eyes: bool, attempt: StageAttempt | None, goes_on: bool) -> None:
        if attempt:
            self.played.append(Played(stage, attempt.stars, by_eyes))
            self.seconds += attempt.seconds + _BETWEEN_ROUNDS_S
        if attempt and goes_on:
            self._go_on()
        elif self.played:
            self._sum_up()
        else:
            self.app.scenes.pop()

    def _sum_up(self) -> None:
        self._logbook = self.player.progress.logbook()
        self.improvement = judge(recent_figures(self._logbook.days, date.today()))
        days = plural(self.player.progress.days_played(self._logbook), "{count} day played", "{count} days played")
        self._subtitle = f"{whose(self.player)} · {days}"
        items = [Item("Done", self.app.scenes.pop), Item("See the map", self._open_map)]
        if self.player.stored_profile is None:
            keep = partial(ask_for_new_player, self.app, self.player, self._sum_up)
            items.insert(0, Item("Keep this under a name", keep))
        self.menu = Menu(items, (theme.MARGIN, 596, 1152, 58), across=True)

    def _open_map(self) -> None:
        self.app.scenes.replace(JourneyMap(self.app, self.player))

    def _draw_rounds(self, canvas: Canvas) -> None:
        panel(canvas, _DONE)
        before, after = self._before, self._logbook
        shown = self.played[-_MOST_ROWS:]
        pitch = min(56.0, 300 / max(1, len(shown)))
        for row, (stage, earned, _) in enumerate(shown):
            y = 326 + pitch * (row - (len(shown) - 1) / 2)
            canvas.text(stage.title, (96, y), 19, anchor="midleft", bold=True, fit=270)
            stars(canvas, (436, y), earned, 11)
        canvas.rect((80, 490, 408, 70), theme.NIGHT, 14)
        found = after.keepsakes[len(before.keepsakes) :]
        coming = f"Next on the map: {after.next.title}" if after.next else "You have been everywhere on the map"
        left = 156 if found else 100
        if found:
            draw_keepsake(canvas, found[-1], (118, 525), 52)
        canvas.text(_gains(before, after), (left, 499), 19, theme.GOLD, bold=True, fit=320)
        canvas.text(f"You found the {found[-1].name}" if found else coming, (left, 528), 16, theme.MUTED, fit=320)


def _minutes(seconds: float) -> int:
    return max(1, round(seconds / 60))


def _what_was_played(rounds: int, minutes: int) -> str:
    if rounds == 1:
        return plural(minutes, "You played 1 round in {count} minute", "You played 1 round in {count} minutes")
    one = "You played {rounds} rounds in {count} minute"
    many = "You played {rounds} rounds in {count} minutes"
    return plural(minutes, one, many, rounds=rounds)


def _gains(before: Logbook, after: Logbook) -> str:
    new_stars = after.stars - before.stars
    new_stages = len(after.open) - len(before.open)
    stars_gained = plural(new_stars, "{count} new star", "{count} new stars")
    stages_gained = plural(new_stages, "{count} new stage", "{count} new stages")
    if new_stars and new_stages:
        return f"{stars_gained} · {stages_gained}"
    if new_stars:
        return stars_gained
    if new_stages:
        return stages_gained
    return plural(after.stars, "{count} star in all", "{count} stars in all")


def _in_words(improvement: Improvement) -> str:
    if improvement.verdict == "unmeasured":
        return "Days are compared on the first three stages, and none of those was played to its end."
    *earlier, today = improvement.figures
    figure = f"In the meadow you were on cue {today:.0%} of the time, where luck gives 50%."
    if improvement.verdict == "early":
        meaning = "Days differ by chance, so comparing begins on your fourth."
    elif improvement.verdict == "rising":
        meaning = f"Over {len(improvement.figures)} days, you and your decoder have gained more than chance explains."
    elif improvement.verdict == "better":
        meaning = f"Your usual is {fmean(earlier):.0%}, and today stands clear of your ups and downs."
    else:
        meaning = f"Your usual is {fmean(earlier):.0%}. Most days are like this: control grows over weeks."
    return f"{figure} {meaning}"


def _draw_days(canvas: Canvas, figures: tuple[float, ...]) -> None:
    """Each day's time on cue. They are not joined up, as a line would make a trend of any two."""
    left, top, width, height = _CHART
    low = min(0.4, *figures, 1.0)

    def level(share: float) -> float:
        return top + height * (1 - share) / (1 - low)

    for share, name, colour in ((1.0, "100%", theme.RAISED), (0.5, "luck", theme.LINE)):
        canvas.rect((left, level(share), width, 2), colour)
        canvas.text(name, (left - 12, level(share)), 14, theme.MUTED, "midright")
    slots = max(len(figures), 7)
    for place in range(slots):
        x = left + width * (place + 0.5) / slots
        today = place == len(figures) - 1
        if place >= len(figures):
            canvas.circle((x, level(0.5) + 1), 4, theme.LINE)
            continue
        y = level(figures[place])
        colour = theme.GOLD if today else theme.ACCENT
        canvas.line((x, level(0.5)), (x, y + 0.1), theme.faded(colour, 0.35), 6)
        canvas.circle((x, y), 9 if today else 6, colour)
        if today:
            canvas.text(f"{figures[place]:.0%}", (x, y - 22), 18, colour, "center", True)
            canvas.text("today", (x, top + height + 22), theme.SMALL, colour, "center")

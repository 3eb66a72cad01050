"""The journey's stages, in order."""

from dataclasses import dataclass

PROOF, COURSE = "proof", "course"
STATION = "station"


@dataclass(frozen=True)
class JourneyStage:
    """One stop on the map.

    name: what a profile knows it by, so it never changes.
    world: one of the games' worlds, or the robot's station.
    game: a game's name, or `PROOF` or `COURSE`.
    tasks: new tasks, which the race learns from a practice lap.
    eyes_closed: it is played by closing the eyes, with no model.
    """

    name: str
    title: str
    world: str
    game: str
    about: str
    tasks: tuple[str, ...] = ()
    eyes_closed: bool = False

    @property
    def is_a_game(self) -> bool:
        return self.world != STATION

    @property
    def is_ordinary(self) -> bool:
        """Whether it is a game that is played with the player's usual tasks."""
        return self.is_a_game and not (self.tasks or self.eyes_closed)


_ROTATION, _HAND = ("relax", "rotation"), ("relax", "right")

STAGES = (
    JourneyStage("meadow-face", "First light", "meadow", "face", "Relax, and the face relaxes with you."),
    JourneyStage("meadow-balloon", "Lift-off", "meadow", "balloon", "Rise a little, sink a little, and find between."),
    JourneyStage("meadow-race", "Morning run", "meadow", "race", "Switch your mind just as each pad arrives."),
    JourneyStage("meadow-rover", "First wheels", "meadow", "rover", "Go when it is time, and hold back when not."),
    JourneyStage("lagoon-balloon", "Golden lanterns", "lagoon", "balloon", "Drift over the water after the gold."),
    JourneyStage("lagoon-face", "Still water", "lagoon", "face", "Hold each look, and the golden ones above all."),
    JourneyStage("lagoon-rover", "Beachcomber", "lagoon", "rover", "Comb the shore for what glitters."),
    JourneyStage("lagoon-race", "Tide race", "lagoon", "race", "Save your sharpest switch for the golden pads."),
    JourneyStage(
        "forest-balloon", "Fly by ear", "forest", "balloon", "A new task: close your eyes to rise.", eyes_closed=True
    ),
    JourneyStage("forest-face", "By feel", "forest", "face", "Learn how each state feels from inside."),
    JourneyStage("forest-race", "Fog run", "forest", "race", "Run on trust where the mist lies thick."),
    JourneyStage("forest-rover", "Lost and found", "forest", "rover", "Find your way among the trees."),
    JourneyStage("peaks-face", "Long breath", "peaks", "face", "Stay with one state for longer than ever."),
    JourneyStage(
        "peaks-race", "Turn it over", "peaks", "race", "A new task: turn a shape in your mind.", tasks=_ROTATION
    ),
    JourneyStage("peaks-balloon", "Thin air", "peaks", "balloon", "Keep your height all along the ridge."),
    JourneyStage("peaks-rover", "The high pass", "peaks", "rover", "Patience gets you over the top."),
    JourneyStage("moon-face", "Unmoved", "moon", "face", "Keep your look, whatever calls to you."),
    JourneyStage("moon-race", "Phantom hand", "moon", "race", "A new task: imagine squeezing a hand.", tasks=_HAND),
    JourneyStage("moon-balloon", "Ring light", "moon", "balloon", "Fine control, with everything pulling at you."),
    JourneyStage("moon-rover", "Far side", "moon", "rover", "The last drive before a robot's own."),
    JourneyStage(PROOF, "Pilot's licence", STATION, PROOF, "Follow random cues, and show that it is no luck."),
    JourneyStage(COURSE, "The course", STATION, COURSE, "Steer the virtual robot round two walls to the star."),
)

YARDSTICKS = STAGES[:3]
"""The plain stages that are played every day, so that days can be compared like for like."""

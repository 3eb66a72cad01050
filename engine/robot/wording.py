"""The words for the robot's reasons and news. The clauses of a `Stop` are in the JSON and the logs, and so are kept."""

from engine.messages import Cause, Message, Remedy, as_clause, uncapitalised
from engine.robot.feed import Feed
from engine.robot.reasons import BlockedSignal, Flaw, Misfit, MissingProof, Obstacle, Refusal, Stop
from engine.sources.base import Kind
from engine.statistics.skill import Skill

NO_PROMPT_STOP = "A network link cannot promise a prompt stop: old commands may wait where mindpilot cannot see them."
ARMED_BY_HAND = "Robot armed, by hand only."
SOURCES: dict[Kind, str] = {"live": "a live headset", "simulated": "the simulator", "replayed": "recorded EEG"}

_CLAUSES: dict[Stop | Obstacle | Flaw, str] = {
    Stop.EMERGENCY: "the emergency stop was pressed",
    Stop.PORT_LOST: "the port was lost",
    Stop.SIGNAL_LOST: "the signal was lost",
    Stop.DECODER_FAILED: "the decoder failed",
    Stop.ERROR: "there was an error",
    Stop.FROZEN: "the program froze",
    Stop.SLEPT: "the computer slept",
    Stop.WINDOW_LOST_KEYBOARD: "the window lost the keyboard",
    Stop.TERMINAL_LOST_KEYBOARD: "the terminal lost the keyboard",
    Stop.GAMEPAD_LOST: "the gamepad was lost",
    Stop.MODEL_CHANGED: "the model changed",
    Stop.SETTINGS_CHANGED: "its settings were changed",
    Stop.SETTINGS_OPENED: "its settings were opened",
    Stop.CHOOSING_PORT: "another port was being chosen",
    Stop.PANEL_CLOSED: "the panel was closed",
    Stop.PROOF_BEGAN: "the proof of control began",
    Stop.KIOSK_BEGAN: "the kiosk began",
    Stop.JOURNEY_STAGE_BEGAN: "a stage of the journey began",
    Stop.TIME_UP: "the drive's time was up",
    Stop.COURSE_FINISHED: "the course was finished",
    Stop.COMMAND_TEST_ENDED: "the command test ended",
    Stop.REST_TEST_ENDED: "the rest test ended",
    Stop.FULL_TEST_ENDED: "the test ended",
    Stop.VISIT_ENDED: "the visit ended",
    Stop.SESSION_ENDED: "the session ended",
    Stop.RUN_ENDED: "the run ended",
    Stop.PROGRAM_ENDED: "the program ended",
    Obstacle.NO_PORT: "no port is chosen (F2)",
    Obstacle.SPACE_HELD: "the space bar is held down",
    Obstacle.SHOULDERS_NOT_HELD: "from a gamepad, hold both shoulder buttons while you press A",
    Obstacle.JUST_WOKEN: "the computer has just woken",
    Obstacle.NO_RUN: "no decoder is running yet",
    Obstacle.NO_MODEL: "no model is running",
    Obstacle.NO_DECISIONS: "no decisions are coming",
    Obstacle.UNASKED_SIMULATOR: "no source was named, and the simulator drives a real port only when it is asked for",
    Flaw.WARMING_UP: "the decoder is warming up",
    Flaw.LATE: "the signal arrives late, because the headset's link is too slow or its rate is wrong",
    Flaw.CHECK_FAILS: "the signal check fails",
}
_REMEDIES: dict[Refusal, Remedy | str] = {
    Obstacle.NO_RUN: "Arm once a game has begun, or on the panel (F2).",
    Obstacle.UNASKED_SIMULATOR: Remedy("Name one with --source.", "Choose another under Headset.", "headset"),
}


def clause(reason: Refusal) -> str:
    """A reason with no capital and no full stop, as the JSON, the logs and a table give it."""
    match reason:
        case BlockedSignal(by):
            return f"the signal is blocked ({by})"
        case MissingProof(skill):
            return _missing_proof(skill)
        case Misfit(message):
            return as_clause(message.cause.terminal)
    return _CLAUSES[reason]


def cannot_arm(refusal: Refusal) -> Message:
    """The answer to someone who tried to arm."""
    if isinstance(refusal, Misfit):
        cause = refusal.message.cause
        message = Message(Cause(cause.terminal, uncapitalised(cause.screen)), refusal.message.remedy)
        return message.about("The robot cannot be armed")
    return Message(f"The robot cannot be armed: {clause(refusal)}.", _REMEDIES.get(refusal, ""))


def will_not_arm(obstacle: Obstacle) -> Message:
    """The news that a wish to arm has been dropped."""
    return Message(f"The robot is not armed: {clause(obstacle)}.", _REMEDIES.get(obstacle, ""))


def disarmed(stop: Stop) -> str:
    return f"Robot disarmed: {clause(stop)}."


def armed_for_the_brain(feed: Feed) -> str:
    if feed.no_proof:
        return f"Robot armed, UNPROVEN, for {SOURCES[feed.origin]}: {false_starts(feed)}."
    return f"Robot armed, for {SOURCES[feed.origin]}: {false_starts(feed)}."


def false_starts(feed: Feed) -> str:
    """What is known of moves that nobody asks for, as a clause."""
    if feed.pointing and feed.pointer_is_fitted:
        return "steering by pointer"
    if feed.pointing:
        return "steering by pointer, which errs more until the live proof has fitted it"
    stray = feed.pilot.stray
    if feed.proven_live and stray is not None:
        return f"it would have moved during {stray:.0%} of the proof's rest"
    rate = feed.decoder.skill.false_starts_per_min
    if rate is None:
        return "false starts not measured"
    return f"{rate:.1f} false starts a minute"


def _missing_proof(skill: Skill) -> str:
    if not skill.trials:
        return "control with this decoder has not been proven yet"
    if skill.shortfall:
        had, needed, things = skill.shortfall
        return f"the model's skill was tested on {had} {things}, and proof takes {needed}"
    return f"the model's skill is not above chance ({skill.correct} of {skill.trials} trials, p = {skill.p_value:.2f})"

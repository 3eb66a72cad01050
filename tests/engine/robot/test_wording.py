import pytest

from engine.errors import MindpilotError, explain
from engine.robot.reasons import Flaw, Misfit, MissingProof, Obstacle, Stop
from engine.robot.steering.actions import action_map
from engine.robot.wording import cannot_arm, clause, will_not_arm
from engine.statistics.skill import Skill


def test_every_reason_has_a_clause_of_its_own():
    reasons = [*Stop, *Obstacle, *Flaw]
    assert len({clause(reason) for reason in reasons}) == len(reasons)


@pytest.mark.parametrize(
    ("confusion", "words"),
    [
        ((), "control with this decoder has not been proven yet"),
        (((3, 0), (0, 3)), "the model's skill was tested on 6 trials, and proof takes 12"),
        (((4, 4), (4, 4)), "the model's skill is not above chance (8 of 16 trials, p = 0.60)"),
    ],
)
def test_a_missing_proof_gives_its_figures(confusion, words):
    assert str(cannot_arm(MissingProof(Skill(confusion)))) == f"The robot cannot be armed: {words}."


def test_a_misfit_names_its_flag_only_in_the_terminal():
    with pytest.raises(MindpilotError) as error:
        action_map(("go", "relax"), "relax", {"left": "left"})
    message = cannot_arm(Misfit(error.value.message))
    assert str(message) == (
        "The robot cannot be armed: --map names 'left', which is no class of this model; use one of go, relax."
    )
    assert explain(message).words == (
        "The robot cannot be armed: the map of classes to actions names 'left', which is no class of this model. "
        "Use one of go, relax."
    )


def test_an_unasked_simulator_leads_to_the_choice_of_a_headset():
    message = will_not_arm(Obstacle.UNASKED_SIMULATOR)
    assert str(message).endswith("only when it is asked for; name one with --source.")
    assert explain(message).remedy == "headset"

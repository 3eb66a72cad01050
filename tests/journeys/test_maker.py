"""A maker with a robot on a serial port."""

import json

SMALL_HEAD = ("--rate", 128, "--channels", "C3,Cz,C4,Pz,O1", "--source-option", "difficulty=0,clenches=0")


def test_try_the_link_switch_from_game_to_robot_and_pull_the_plug(launch, wire):
    window = launch("--speed", 2, *SMALL_HEAD, "--json")

    def drive(arm):
        """A busy computer can stall the window, which rightly disarms the robot."""
        window.until(lambda: wire.moving and window.shows("Armed.*"), lambda: window.shows("Disarmed") and arm())

    def by_hand():
        window.click("Arm by hand only")
        window.xdotool("keyup", "Up", "keydown", "Up")

    window.click("Robot")
    window.click("Choose a port")
    window.see("The robot's port")
    window.xdotool("type", wire.port)
    window.see(wire.port)
    window.press("Return")
    window.see(".*trials right.*")
    assert wire.frames and not wire.moving
    drive(by_hand)
    window.press("space")
    window.until(lambda: window.shows("Disarmed") and not wire.moving)
    window.xdotool("keyup", "Up")
    window.press("Escape")

    window.click("Rover")
    window.see("Feet drives")
    window.press("F5")
    window.see(".*Arm once a game has begun.*")
    window.click("Play")
    window.see("EVIDENCE")
    window.press("6")
    drive(lambda: window.press("F5"))
    window.click("Screen")
    window.until(lambda: not wire.moving)
    window.press("Tab")
    window.see("The picture shows what the robot is being told to do.*")
    drive(lambda: window.press("F5"))

    wire.unplug()
    window.see("Link lost")
    window.see(".*was lost. Check its cable.*")
    window.press("Escape")
    window.see("EVIDENCE")
    window.press("Escape")
    window.click("Leave")
    window.click("Quit")
    assert json.loads(window.ended())["robot"]["moving_frames"]

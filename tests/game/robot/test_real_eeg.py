import json

from tests.support.robot import OFF


def lines(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


def test_replayed_eeg_drives_the_firmware_and_the_game_with_the_same_decisions(
    cli, data, firmware, frame_clock, tmp_path
):
    first, second, held_out = sorted(sorted((data / "tasks").iterdir())[0].glob("run-*.edf"))
    model, game_log, robot_log = tmp_path / "model.npz", tmp_path / "game.jsonl", tmp_path / "robot.jsonl"
    cli("train", first, second, "--classes", "relax,arithmetic", "--out", model)
    cli(
        *("play", "rover", "--source", held_out, "--model", model, "--map", "arithmetic=forward,relax=back"),
        *("--headless", "--speed", 25, "--log", game_log),
        *("--robot", firmware.port, "--arm", "--unproven", "--robot-log", robot_log),
    )
    played, entries = lines(game_log), lines(robot_log)
    read = [{key: entry[key] for key in played[0]} for entry in entries if entry["kind"] == "robot-decision"]
    assert read == played and len(read) == 1600

    command_at = {decision["t"]: decision["command"] for decision in played}
    moving = [entry for entry in entries if entry["kind"] == "robot-frame" and entry["references"] != [600] * 4]
    assert {(command_at[entry["t"]], entry["references"][0] > 600) for entry in moving} <= {
        ("arithmetic", True),
        ("relax", False),
    }
    frame_clock.until(lambda: firmware.power == OFF)
    powers = {power for _, power in firmware.history} - {OFF}
    assert powers and all(left == right and abs(left) <= 77 and unused == [0, 0] for left, right, *unused in powers)

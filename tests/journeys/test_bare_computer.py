"""A computer that lacks sound, a writable data folder or an extra."""

import subprocess
import sys

import pytest

from tests.conftest import ROOT


def test_with_no_sound_and_nowhere_to_write_a_guest_still_chooses_a_headset(launch, home):
    home.write_text("a file, where a folder is needed", encoding="utf-8")
    window = launch("--speed", 4, "--rate", 128, "--channels", "Fz,O1")
    window.see("There is no sound.*")
    window.click("Progress")
    window.see("Who is playing.")
    window.press("a", "Return")
    window.see("Cannot write to the data folder.*")
    window.click("Cancel")
    window.click("Headset")
    window.click("Simulated headset")
    window.see("Your choice will not be remembered.*")
    window.see("Signal check")
    window.click("Esc")
    window.click("Quit")
    window.ended()


@pytest.mark.parametrize(
    ("extra", "module", "words"),
    [
        ("lsl", "pylsl", ["stream", "sim"]),
        ("brainflow", "brainflow", ["quality", "brainflow:synthetic"]),
        ("formats", "pyxdf", ["inspect", "{}/run.xdf"]),
        ("cluster", "distributed", ["evaluate", "{}/run.xdf", "--cluster", "127.0.0.1:1"]),
    ],
)
def test_a_missing_extra_is_named_by_the_command_that_needs_it(tmp_path, extra, module, words):
    (tmp_path / "run.xdf").write_bytes(b"XDF:")
    program = f"import sys; sys.modules['{module}'] = None; from game.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", program, *(word.format(tmp_path) for word in words)]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    (said,) = done.stderr.splitlines()
    assert done.returncode == 2 and f"[{extra}]" in said

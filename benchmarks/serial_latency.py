"""From a sample's last byte on a pty to its decision on `mindpilot decode`'s output, beside a bare echo of the lines.

python benchmarks/serial_latency.py [SECONDS]
"""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
import tty
from collections.abc import Callable
from pathlib import Path

import numpy as np

from engine.runtime.training import Plan, train
from engine.sources.simulator import MONTAGE, Simulator
from engine.store.models import save_model

RATE = 256
CHANNELS = (*MONTAGE, "AF3", "AF4", "FC1", "FC2", "FC5", "FC6", "CP1", "CP2", "CP5", "CP6", "PO3", "PO4", "Oz")
WARM_UP_S = 3
ECHO = """
import sys
print("Waiting", file=sys.stderr, flush=True)
for count, _ in enumerate(open(sys.argv[1], "rb"), 1):
    if count % 16 == 0:
        print('{"t": %r}' % (count / 256), flush=True)
"""


def delays_ms(command: Callable[[str], list[str]], lines: list[bytes]) -> np.ndarray:
    board, port = os.openpty()
    tty.setraw(port)
    sent: list[float] = []

    def send() -> None:
        began = time.monotonic()
        for number, line in enumerate(lines):
            time.sleep(max(0.0, began + number / RATE - time.monotonic()))
            sent.append(time.monotonic())
            os.write(board, line)

    pipe, delays = subprocess.PIPE, []
    with subprocess.Popen([sys.executable, *command(os.ttyname(port))], stdout=pipe, stderr=pipe) as process:
        assert process.stdout and process.stderr
        next(line for line in process.stderr if b"Waiting" in line)
        threading.Thread(target=send, daemon=True).start()
        for line in process.stdout:
            now, count = time.monotonic(), round(json.loads(line)["t"] * RATE)
            if count > WARM_UP_S * RATE:
                delays.append(1000 * (now - sent[count - 1]))
            if count == len(lines):
                process.terminate()
    return np.array(delays)


def main() -> None:
    seconds = WARM_UP_S + int(sys.argv[1] if len(sys.argv) > 1 else 30)
    runs = [Simulator(channels=CHANNELS, seed=seed).record([("relax", 10), ("arithmetic", 10)] * 2) for seed in (0, 1)]
    eeg = Simulator(channels=CHANNELS, seed=2).record([("relax", seconds)]).read(0, seconds * RATE)
    lines = [(",".join(f"{value:.2f}" for value in sample) + "\n").encode() for sample in eeg.T]
    with tempfile.TemporaryDirectory() as folder:
        save_model(train(runs, Plan()), model := Path(folder) / "model.npz")
        flags = ["--rate", str(RATE), "--channels", ",".join(CHANNELS), "--model", str(model)]
        commands: dict[str, Callable[[str], list[str]]] = {
            "mindpilot decode": lambda port: ["-m", "game", "decode", f"serial:{port}", *flags],
            "bare echo": lambda port: ["-c", ECHO, port],
        }
        for name, command in commands.items():
            delays = delays_ms(command, lines)
            median, p99 = np.percentile(delays, [50, 99])
            print(f"{name:<18}median {median:.2f} ms, p99 {p99:.2f} ms, of {len(delays)} decisions")


if __name__ == "__main__":
    main()

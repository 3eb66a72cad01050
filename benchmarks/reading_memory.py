"""Peak resident memory while `inspect` reads an hour of 64 channels at 1000 Hz. Linux and macOS.

python benchmarks/reading_memory.py [brainvision] [edf] [csv]

Each file is written to the temporary folder and deleted afterwards. The CSV file needs 3.5 GB there.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

CHANNELS, RATE, SECONDS = 64, 1000, 3600
NAMES = [f"E{number}" for number in range(1, CHANNELS + 1)]
SECOND = np.random.default_rng(0).normal(0, 20, (RATE, CHANNELS))


def repeated(path: Path, header: str, second: bytes) -> Path:
    with path.open("wb") as file:
        file.write(header.encode())
        for _ in range(SECONDS):
            file.write(second)
    return path


def brainvision(folder: Path) -> Path:
    lines = ["Brain Vision Data Exchange Header File Version 1.0", "[Common Infos]", "DataFile=hour.eeg"]
    lines += [f"NumberOfChannels={CHANNELS}", f"SamplingInterval={1e6 / RATE}"]
    lines += ["[Binary Infos]", "BinaryFormat=IEEE_FLOAT_32", "[Channel Infos]"]
    lines += [f"Ch{number}={name},,1" for number, name in enumerate(NAMES, 1)]
    (folder / "hour.vhdr").write_text("\n".join(lines), encoding="utf-8")
    return repeated(folder / "hour.eeg", "", SECOND.astype("<f4").tobytes())


def edf(folder: Path) -> Path:
    header = f"{0:<184}{256 * (CHANNELS + 1):<52}{SECONDS:<8}{1:<8}{CHANNELS:<4}"
    header += "".join(f"{name:16}" for name in NAMES)
    fields = [("", 80), ("uV", 8), *[(-32768, 8), (32767, 8)] * 2, ("", 80), (RATE, 8), ("", 32)]
    header += "".join(f"{value:<{width}}" * CHANNELS for value, width in fields)
    return repeated(folder / "hour.edf", header, SECOND.T.astype("<i2").tobytes())


def csv(folder: Path) -> Path:
    rows = "".join(",".join(f"{value:.2f}" for value in row) + "\n" for row in SECOND)
    return repeated(folder / "hour.csv", ",".join(f"{name} (uV)" for name in NAMES) + "\n", rows.encode())


def main() -> None:
    writers = {writer.__name__: writer for writer in (brainvision, edf, csv)}
    for name in sys.argv[1:] or writers:
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, "-m", "game", "inspect", str(writers[name](Path(folder))), "--rate", str(RATE)]
            began = time.perf_counter()
            _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
            if status:
                sys.exit(f"inspect failed on {name}")
        megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
        print(f"{name}: {megabytes:.0f} MB, {usage.ru_utime:.0f} s of CPU, {time.perf_counter() - began:.0f} s in all")


if __name__ == "__main__":
    main()

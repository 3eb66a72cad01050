import edfio
import pytest

from engine.sources.simulator import Simulator
from engine.training.holdout import train
from engine.training.plan import Plan

CLASSES = ("relax", "arithmetic")
CHANNELS = ("Fp1", "Fz", "T7", "C3", "C4", "O1", "O2")


@pytest.fixture(scope="session")
def runs():
    """Three simulated runs of 48 s."""
    blocks = [(name, 8) for name in CLASSES] * 3
    return [Simulator(channels=CHANNELS, seed=seed).record(blocks) for seed in range(3)]


@pytest.fixture(scope="session")
def model(runs):
    return train(runs[:2], Plan(CLASSES))


@pytest.fixture(scope="session")
def edfs(runs, tmp_path_factory):
    """The runs as EDF files, in a folder of their own."""
    folder = tmp_path_factory.mktemp("Zoë's runs")
    for number, run in enumerate(runs):
        rows = zip(run.read(0, run.samples), run.channels, strict=True)
        signals = [edfio.EdfSignal(row, run.rate, label=name, physical_dimension="uV") for row, name in rows]
        notes = [edfio.EdfAnnotation(event.onset, event.duration, event.label) for event in run.events]
        edfio.Edf(signals, annotations=notes).write(folder / f"run-{number}.edf")
    return sorted(folder.iterdir())

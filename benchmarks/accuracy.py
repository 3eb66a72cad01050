"""The default decoder and walk-up beside their peers, with and without a running mean: held out, averaged over people.

    python benchmarks/accuracy.py DATA [--only quick idle] [--no-peers] [--whole-set] [--no-frontal]

The prior never has the person who is scored. docs/benchmarks.md says what each benchmark is.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

import numpy as np
from parts import scoring
from parts.left_out import prior_without
from parts.peers import PEERS, Peer, less_running_mean
from parts.people import parser_for, people_of, runs_of
from scipy import stats
from threadpoolctl import threadpool_limits

from engine.classifiers.base import probs_of, scores_of
from engine.decoding.commands import CommandFilter, CommandThresholds
from engine.decoding.model import Decider
from engine.decoding.walkup import WalkUp
from engine.electrodes import canonical
from engine.features.informed import Informed
from engine.formats.recording import Recording
from engine.runtime.decision import Decision
from engine.runtime.decoder import Decoder
from engine.runtime.pipeline import Pipeline
from engine.signals import TWO_STATES, Event
from engine.training.examples import STEP_S, cleaned_hops, gather
from engine.training.holdout import CrossValidation
from engine.training.plan import Plan, blocks_of
from engine.training.training_set import TrainingSet

Scored = Iterator[tuple[str, scoring.Figures]]
Span = tuple[Recording, Event]

HANDS = ("left", "right")
_LEAVE_ONE_OUT = (((1, 2), (0,)), ((0, 2), (1,)), ((0, 1), (2,)))
_PEERS_COMMANDS = CommandThresholds(start=2.2, release=0.0)  # odds of nine to one
_IDLE_LOOPS = 10
_BASELINE_S = 30.0


@dataclass(frozen=True)
class Entrant:
    """One person's runs, and how they are to be decoded."""

    runs: Sequence[Recording]
    plan: Plan
    peers: Sequence[str]


def trained(
    person: Entrant,
    classes: tuple[str, ...],
    folds: Sequence[tuple[Sequence[int], Sequence[int]]] = _LEAVE_ONE_OUT,
    score: Callable[[Sequence[Decision], Sequence[Event]], scoring.Figures] = scoring.accuracy,
) -> Scored:
    """Each fold names the runs to learn from and those to test. With commands to score, the first class is rest."""
    rest = None if score is scoring.accuracy else classes[0]
    tests = {index: person.runs[index] for _, tested in folds for index in tested}
    tests = {index: _long_rest(run) if score is scoring.idle else run for index, run in tests.items()}
    data = TrainingSet.of(person.runs, replace(person.plan, classes=classes, rest=rest))
    peers = {name: Peer(name, person.runs[0].rate) for name in person.peers}
    seen = {name: [peer.observe(run) for run in person.runs] for name, peer in peers.items()}
    for learnt, tested in folds:
        model = CrossValidation(replace(data, examples=data.examples[np.isin(data.examples.run, learnt)])).tuned()
        for name, peer in peers.items():
            peer.fit([seen[name][index] for index in learnt], classes)
        for index in tested:
            run, blocks = tests[index], blocks_of(tests[index], classes)
            hops, step_s = cleaned_hops(run, model.channels, "default"), 1 / Decoder.pace if rest else STEP_S
            windows = gather(hops, run.rate, model.features, [Event(0, run.seconds, "")], [""], step_s=step_s)
            read = iter(model.scores(windows.X[windows.clean]) if windows.clean.any() else ())
            rows = [(t, next(read) if clean else None) for t, clean in zip(windows.t, windows.clean, strict=True)]
            for name, each in {"mindpilot": model, "mindpilot, no recentring": model.without_recentring()}.items():
                decider = Decider(each)
                yield name, score([decider.step(t, row) for t, row in rows], blocks)
            for name, peer in peers.items():
                _, times, X = seen[name][index] if run is person.runs[index] else peer.observe(run)
                plain = scores_of(peer.probabilities(X))
                for variant, scores in {name: plain, f"{name}, running mean": less_running_mean(plain)}.items():
                    yield variant, score(_decisions(times, probs_of(scores), classes, rest), blocks)


def walk_up(person: Entrant, task: str, across_runs: bool = False) -> Scored:
    """After a baseline, rest and the task come in both orders, so that the clock says nothing of the task."""
    if across_runs:
        visits = [[_span(person.runs[index], label) for index, label in ((0, "relax"), (1, "relax"), (1, task))]]
    else:
        visits = [[*_cut(_span(run, "relax")), _span(run, task)] for run in person.runs]
    for baseline, *tests in visits:
        for order in (tests, tests[::-1]):
            run, decoder = _joined([baseline, *order]), WalkUp(baseline[1].duration, task=task, prior=person.plan.prior)
            decisions = Pipeline(run.rate, run.channels, decoder).push(run.read(0, run.samples))
            yield "mindpilot", scoring.accuracy(decisions, run.events[1:])
            if person.peers:
                for name, scores, times in _alpha_peers(run, task):
                    decisions = _decisions(times, probs_of(scores), ("relax", task), None)
                    yield name, scoring.accuracy(decisions, run.events[1:])


BENCHMARKS: dict[str, tuple[str, Callable[[Entrant], Scored]]] = {
    "quick": ("tasks", partial(trained, classes=TWO_STATES, folds=[((0,), (1, 2))])),
    "relax": ("tasks", partial(trained, classes=TWO_STATES)),
    "tasks": ("tasks", partial(trained, classes=(*TWO_STATES, "stroop", "mirror"))),
    "motor": ("motor", partial(trained, classes=HANDS)),
    "days": ("days", partial(trained, classes=HANDS, folds=[((0, 1), (2, 3, 4))])),
    "idle": ("tasks", partial(trained, classes=TWO_STATES, score=scoring.idle)),
    "control": ("motor", partial(trained, classes=("rest", *HANDS), score=scoring.control)),
    "stranger": ("tasks", partial(walk_up, task="arithmetic", across_runs=True)),
    "walkup": ("arithmetic", partial(walk_up, task="arithmetic")),
    "eyes": ("emotiv", partial(walk_up, task="eyes-closed")),
}


def _decisions(times: np.ndarray, probs: np.ndarray, classes: Sequence[str], rest: str | None) -> list[Decision]:
    commands = CommandFilter(classes, rest, _PEERS_COMMANDS)
    return [commands.step(t, row) for t, row in zip(times.tolist(), probs, strict=True)]


def _alpha_peers(run: Recording, task: str) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    """Alpha at O1 and O2: two deviations over the baseline for closed eyes, or half of one under it for effort."""
    _, times, powers = Peer("log band power, LDA", run.rate).observe(run)
    alpha = np.log(powers[:, 2, [name in ("O1", "O2") for name in map(canonical, run.channels)]]).mean(axis=1)
    resting = alpha[times <= run.events[0].end]
    deviations = (alpha - resting.mean()) / resting.std()
    lead = deviations - 2 if task == "eyes-closed" else -deviations - 0.5
    scores, later = np.column_stack([0 * lead, lead]), times > run.events[0].end
    yield "alpha against the baseline", scores, times
    yield "alpha against the baseline, running mean", less_running_mean(scores[later]), times[later]


def _span(run: Recording, label: str) -> Span:
    return run, blocks_of(run, [label])[0]


def _cut(span: Span) -> list[Span]:
    run, block = span
    rest = Event(block.onset + _BASELINE_S, block.duration - _BASELINE_S, block.label)
    return [(run, replace(block, duration=_BASELINE_S)), (run, rest)]


def _long_rest(run: Recording) -> Recording:
    return _joined([_span(run, "relax")] * _IDLE_LOOPS + [_span(run, "arithmetic")])


def _joined(spans: Sequence[Span]) -> Recording:
    parts = [run.read(round(block.onset * run.rate), round(block.end * run.rate)) for run, block in spans]
    onsets = np.cumsum([0, *(block.duration for _, block in spans[:-1])]).tolist()
    events = [replace(block, onset=onset) for (_, block), onset in zip(spans, onsets, strict=True)]
    return Recording.in_memory("joined", spans[0][0].rate, spans[0][0].channels, np.hstack(parts), events)


def _without_frontal(run: Recording) -> Recording:
    """Leaves out every electrode in front of the FC row, and that row's ends beside the eyes."""
    names = [canonical(name) for name in run.channels]
    kept = [index for index, name in enumerate(names) if name.startswith("FC") or not name.startswith(("F", "AF"))]
    return replace(run, channels=tuple(names[index] for index in kept), read=lambda a, b: run.read(a, b)[kept])


@cache
def _entrant(data: Path, folder: Path, whole_set: bool, no_frontal: bool, peers: bool) -> Entrant:
    runs = runs_of(folder)
    plan = Plan(prior=prior_without(data, folder, whole_set), options={"edges": Informed().edges[no_frontal:]})
    return Entrant([_without_frontal(run) for run in runs] if no_frontal else runs, plan, list(PEERS) if peers else [])


def _print_rows(benchmark: str, folds: dict[str, list[scoring.Figures]], people: int) -> None:
    """Each decoder's means, and by how much mindpilot's accuracy leads the best peer's. All have as many folds."""
    for name, own in folds.items():
        means = ", ".join(f"{key} {np.mean([fold[key] for fold in own]):.3f}" for key in own[0])
        print(f"| `{benchmark}` | {name} | {means} |", flush=True)
    peers = [name for name in folds if not name.startswith("mindpilot")]
    if peers and people > 1 and "accuracy" in folds["mindpilot"][0]:
        each = {
            name: np.reshape([fold["accuracy"] for fold in own], (people, -1)).mean(1) for name, own in folds.items()
        }
        leads = each["mindpilot"] - max((each[name] for name in peers), key=np.mean)
        low, high = stats.ttest_1samp(leads, 0).confidence_interval()
        lead = f"{leads.mean():+.3f} (95%: {low:+.3f} to {high:+.3f}), ahead for {np.sum(leads > 0)} of {people} people"
        print(f"| `{benchmark}` | lead over the best peer | {lead} |", flush=True)


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--only", nargs="+", choices=BENCHMARKS, default=list(BENCHMARKS))
    parser.add_argument("--no-peers", action="store_true")
    parser.add_argument("--whole-set", action="store_true", help="the prior has nobody of the person's data set")
    parser.add_argument("--no-frontal", action="store_true", help="no frontal electrodes, and no delta band in a model")
    args = parser.parse_args()

    print("| benchmark | decoder | figures |\n| --- | --- | --- |")
    for benchmark in args.only:
        data_set, method = BENCHMARKS[benchmark]
        folds: dict[str, list[scoring.Figures]] = defaultdict(list)
        people = people_of(args.data, data_set, args.people)
        for folder in people:
            person = _entrant(args.data, folder, args.whole_set, args.no_frontal, not args.no_peers)
            for name, figures in method(person):
                folds[name].append(figures)
        _print_rows(benchmark, folds, len(people))


if __name__ == "__main__":
    with threadpool_limits(1):
        main()

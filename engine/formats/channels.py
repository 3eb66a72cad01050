"""Which channels are EEG, what they are called and what unit they have, for files and live streams alike.

Names and units decide first (`roles`), then a headset's known layout (`layouts`), then the values (`values`).
The user's `--channels` and `--unit` have the last word.
"""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from engine import remedies
from engine.electrodes import canonical, find_channels, without_shared_reference
from engine.errors import MindpilotError, listing
from engine.formats.contents import LARGEST_VALUE, SOURCE, Column, Unreadable
from engine.formats.layouts import apply_layout
from engine.formats.recording import Hints
from engine.formats.values import sensors_in
from engine.messages import Cause, Message, Remedy
from engine.signals import MAX_CHANNELS, MICROVOLTS_PER, Array

PROBE_SECONDS = 0.5
"""How much of a stream `find_eeg` needs, to judge its channels by their values."""

_LARGEST_IN_VOLTS = 2e-3  # EEG that varies less than this cannot be in microvolts


@dataclass(frozen=True)
class ChannelMap:
    """Where the EEG and the triggers lie among a stream's channels.

    picks, names: the index and the name of each EEG channel.
    gains: microvolts for one of the stream's units, shaped (EEG channels, 1).
    triggers: the indices of the channels that carry events.
    set_aside: the names of all the channels that are not picked.
    warnings: what had to be assumed, each worded to follow "NAME: ".
    """

    picks: tuple[int, ...]
    names: tuple[str, ...]
    gains: Array
    triggers: tuple[int, ...]
    set_aside: tuple[str, ...]
    warnings: tuple[Message, ...]

    def microvolts(self, samples: Array) -> Array:
        """The EEG among `samples`, which are shaped (all channels, n)."""
        with np.errstate(over="ignore", invalid="ignore"):
            return samples[list(self.picks)] * self.gains


def needs_samples(columns: Sequence[Column]) -> bool:
    """Whether a stream's first samples could change what `find_eeg` says of it."""
    return any(column.is_guess or (column.role == "eeg" and not column.unit) for column in columns)


def find_eeg(
    source: str, columns: Sequence[Column], rate: float | None, samples: Array | None, hints: Hints
) -> ChannelMap:
    """The EEG of a live stream, by the same rules as for a file.

    source: its name, for errors.
    columns: what it states, from `roles.columns_from`.
    samples: its first `PROBE_SECONDS` or more, shaped (columns, n) in its own units; None if it has sent nothing.
    """
    columns, warnings = [replace(column) for column in columns], list[Message]()
    samples = np.empty((len(columns), 0)) if samples is None else np.asarray(samples, float)
    recognise(columns, rate, samples, warnings)
    try:
        picks, names = choose_channels(columns, hints.channels, warnings)
    except Unreadable as error:
        raise MindpilotError(error.naming(source)) from error
    gains = choose_gains([columns[index] for index in picks], hints.unit, samples[picks], warnings)
    rest = {index: column for index, column in enumerate(columns) if index not in picks}
    triggers = tuple(index for index, column in rest.items() if column.role == "trigger")
    aside = tuple(column.name for column in rest.values() if column.name)
    return ChannelMap(tuple(picks), names, gains, triggers, aside, tuple(warnings))


def recognise(columns: Sequence[Column], rate: float | None, samples: Array, warnings: list[Message]) -> float | None:
    """Settle the roles that names leave open, in place. Returns the rate of a known headset that has only one."""
    usual_rate = apply_layout(columns, rate, samples, warnings)
    eeg = {index: column for index, column in enumerate(columns) if column.role == "eeg"}
    sensors = sensors_in(columns, samples, rate)
    if eeg.keys() <= sensors.keys():  # a test pattern, as there is no EEG to prefer to it
        sensors = {index: sensor for index, sensor in sensors.items() if index not in eeg}
    told = []
    for index, sensor in sensors.items():
        column = columns[index]
        if index in eeg:  # it keeps its number, so that a judgement never shifts the names of the others
            column.name = column.name or f"Ch{list(eeg).index(index) + 1}"
            told.append(f"{column.name} ({sensor})")
        column.role = "trigger" if sensor == "trigger" else "other"
    if told:
        warnings.append(
            Message(
                f"the values of {listing(told)} are unlike EEG.",
                Remedy(
                    "To use one all the same, list it in --channels.",
                    screen="To use one all the same, name it among the electrodes under Headset.",
                    button="electrodes",
                ),
            )
        )
    for number, column in enumerate(eeg.values(), 1):
        column.label = column.label or column.name or f"Ch{number}"
    kept = [column for column in eeg.values() if column.role == "eeg"]
    for column, name in zip(kept, without_shared_reference([column.name for column in kept]), strict=True):
        column.name = name
    return usual_rate


def channel_pairs(wanted: Sequence[str]) -> list[tuple[str, str]]:
    """The channel and its new name for each entry such as 'Ch1=Fp1'. Empty if the entries are plain names."""
    if not any("=" in entry for entry in wanted):
        return []
    pairs = []
    for entry in wanted:
        old, _, new = (part.strip() for part in entry.partition("="))
        if "=" not in entry:
            raise MindpilotError(
                Cause(
                    f"--channels mixes pairs with the plain name '{entry}'.",
                    screen=f"The list of electrodes mixes pairs with the plain name '{entry}'.",
                ),
                Remedy.everywhere(
                    f"Write every entry as a pair, such as {entry}={entry} to keep a name.", "electrodes"
                ),
            )
        if not old or not new or "=" in new:
            raise MindpilotError(
                Cause(
                    f"'{entry}' in --channels is no pair.", screen=f"'{entry}' in the list of electrodes is no pair."
                ),
                Remedy.everywhere("Write CHANNEL=NAME, such as Ch1=Fp1.", "electrodes"),
            )
        pairs.append((old, new))
    spellings = Counter(canonical(new) for _, new in pairs)
    if repeated := dict.fromkeys(new for _, new in pairs if spellings[canonical(new)] > 1):
        raise MindpilotError(
            Cause(
                f"--channels gives the name {listing(repeated)} more than once.",
                screen=f"The list of electrodes gives the name {listing(repeated)} more than once.",
            ),
            Remedy.everywhere("Give each its own name.", "electrodes"),
        )
    return pairs


def given_names(wanted: Sequence[str]) -> tuple[str, ...]:
    """The names that the channels have once `--channels` is applied."""
    return tuple(new for _, new in channel_pairs(wanted)) or tuple(wanted)


def choose_channels(
    columns: Sequence[Column], wanted: Sequence[str] | None, warnings: list[Message]
) -> tuple[list[int], tuple[str, ...]]:
    """The indices and names of the channels to use.

    Wanted names that the file or headset has choose among its channels. Other names replace those of its EEG channels.
    Pairs such as 'Ch1=Fp1' do both.
    """
    present = [column.name for column in columns]
    picks = [index for index, column in enumerate(columns) if column.role == "eeg"]
    is_nameless = not any(present[index] for index in picks)
    for number, index in enumerate(picks, 1):
        present[index] = present[index] or columns[index].label or f"Ch{number}"
    names = tuple(present[index] for index in picks)
    if pairs := channel_pairs(wanted or ()):
        picks, names = _paired([old for old, _ in pairs], columns, present), tuple(new for _, new in pairs)
    elif wanted:
        picks, names = _listed(wanted, columns, present)
    if not picks:
        raise Unreadable(
            f"{SOURCE} has no EEG channel among {listing(present)}.",
            remedies.electrodes("Choose the ones to use with --channels."),
        )
    if len(picks) > MAX_CHANNELS:
        raise Unreadable(
            f"{SOURCE} has {len(picks):,} EEG channels.",
            remedies.electrodes(f"Choose at most {MAX_CHANNELS:,} with --channels."),
        )
    if is_nameless and not wanted:
        span = " to ".join(dict.fromkeys((names[0], names[-1])))
        warnings.append(
            Message(
                f"it does not name its channels, so they are {span}.", remedies.electrodes("Name them with --channels.")
            )
        )
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        warnings.append(
            Message(
                f"more than one channel is named {listing(repeated)}.",
                remedies.electrodes("Tell them apart with --channels."),
            )
        )
    return picks, names


def choose_gains(columns: Sequence[Column], given: str | None, samples: Array, warnings: list[Message]) -> Array:
    """Microvolts for one unit of each column, shaped (columns, 1). `samples` of them show a unit that is unstated."""
    if given:
        if overruled := sorted({column.unit for column in columns if column.unit and column.unit != given}):
            warnings.append(
                Message(
                    Cause(
                        f"its own unit is {listing(overruled)}, but it is read in {given} as --unit says.",
                        screen=f"its own unit is {listing(overruled)}, but it is read in {given}, as was given.",
                    ),
                    Remedy("", button="details"),
                )
            )
        return np.full((len(columns), 1), MICROVOLTS_PER[given])
    guess = "uV"
    if unstated := [index for index, column in enumerate(columns) if not (column.unit or column.count_uv)]:
        rows = (row[np.abs(row) < LARGEST_VALUE] for row in samples[unstated])
        spread = float(np.median([row.std() for row in rows if row.size and np.ptp(row)] or [0.0]))
        guess = "V" if 0 < spread < _LARGEST_IN_VOLTS else "uV"
        names = [columns[index].name for index in unstated] if len(unstated) < len(columns) else []
        warnings.append(_guessed_unit(guess, spread, names))
    return np.array([[column.count_uv or MICROVOLTS_PER[column.unit or guess]] for column in columns])


def _guessed_unit(unit: str, spread: float, names: Sequence[str]) -> Message:
    """The warning that a unit was guessed for the channels with these names, or for all if there are none."""
    if names and spread:
        cause = (
            f"it does not say the unit of {listing(names)}; values that vary by about {spread:.3g} are taken as {unit}"
        )
    elif names:
        cause = f"it does not say the unit of {listing(names)}; its values are taken as {unit}"
    elif spread:
        cause = f"it does not say the unit; values that vary by about {spread:.3g} are taken as {unit}"
    else:
        cause = f"it does not say the unit; its values are taken as {unit}"
    return Message(
        Cause(f"{cause}, so give --unit if that is wrong.", screen=f"{cause}."),
        Remedy("", screen="Check its unit under Headset if that is wrong.", button="details"),
    )


def _listed(
    wanted: Sequence[str], columns: Sequence[Column], present: Sequence[str]
) -> tuple[list[int], tuple[str, ...]]:
    eeg = [index for index, column in enumerate(columns) if column.role == "eeg"]
    for spellings in (present, [column.label or column.name for column in columns]):
        with suppress(MindpilotError):
            return find_channels(wanted, spellings), tuple(wanted)
    if len(wanted) == len(eeg):
        return eeg, tuple(wanted)
    if len(wanted) == len(columns) and eeg:  # a name for every channel, the counters too
        return eeg, tuple(wanted[index] for index in eeg)
    raise Unreadable(
        Cause(
            f"{SOURCE} has {len(eeg)} EEG channels but --channels names {len(wanted)}.",
            screen=f"{SOURCE} has {len(eeg)} EEG channels but the list of electrodes names {len(wanted)}.",
        ),
        Remedy.everywhere(
            f"Give one name for each, choose among {listing(filter(None, present))}, or choose and name at "
            "once, as in Ch1=Fp1.",
            "electrodes",
        ),
    )


def _paired(wanted: Sequence[str], columns: Sequence[Column], present: Sequence[str]) -> list[int]:
    """The index of each wanted channel: by its name, by its own label, or else as ChN for the Nth EEG channel."""
    eeg = [index for index, column in enumerate(columns) if column.role == "eeg"]
    spellings = [list(enumerate(present)), [(index, column.label) for index, column in enumerate(columns)]]
    spellings.append([(index, f"Ch{number}") for number, index in enumerate(eeg, 1)])
    places = [[(index, canonical(name)) for index, name in spelling if name] for spelling in spellings]
    picks: list[int] = []
    for name in wanted:
        key = canonical(name)
        found = next(filter(None, ([index for index, other in place if other == key] for place in places)), [])
        if not found:
            raise Unreadable(
                Cause(
                    f"{SOURCE} has no channel {name} for --channels.",
                    screen=f"{SOURCE} has no channel {name}, which the list of electrodes names.",
                ),
                Remedy.everywhere(f"Choose among {listing(filter(None, present), 32)}.", "electrodes"),
            )
        if not (free := [index for index in found if index not in picks]):
            raise Unreadable(
                Cause(
                    f"{SOURCE} has its channel {name} chosen twice by --channels.",
                    screen=f"{SOURCE} has its channel {name} chosen twice by the list of electrodes.",
                ),
                Remedy.everywhere("Choose each channel once.", "electrodes"),
            )
        picks.append(free[0])
    return picks

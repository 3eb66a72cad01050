"""Files in the layouts of particular headsets and programs."""

import random
import struct

import edfio
import numpy as np
import pytest

from engine.electrodes import find_channels
from engine.errors import MindpilotError
from engine.formats.survey import survey
from engine.signals import Event
from tests.engine.formats.test_text import STAMPS, ZEROS, assert_holds, table

TICKS = np.arange(512)
EIGHT = np.random.default_rng(8).normal(0, 12, (8, 512)).round(3)
COUNT_UV = 0.02235174  # OpenBCI's figure


def pulses(*marks):
    values = np.zeros(512)
    for start, code in marks:
        values[start : start + 2] = code
    return values


def edf_of(signals, rate=128, limits=(-3000, 3200)):
    parts = [
        edfio.EdfSignal(np.asarray(row, float), rate, label=name, physical_dimension="uV", physical_range=limits)
        for name, row in signals.items()
    ]
    return edfio.Edf(parts).to_bytes()


@pytest.mark.parametrize("version", [b"20160817", b"1.0     ", b"        ", b"0\0      "])
def test_an_edf_with_anything_as_its_version(version, load):
    signals = {"COUNTER": TICKS % 128, "INTERPOLATED": ZEROS, "AF3": EIGHT[0], "T7": EIGHT[1]}
    recording = load(version + edf_of(signals | {"MARKER": pulses((64, 8), (256, 9))})[8:])
    assert (recording.format, recording.rate, recording.channels) == ("EDF", 128, ("AF3", "T7"))
    assert recording.events == (Event(0.5, 0, "8"), Event(2, 0, "9"))
    np.testing.assert_allclose(recording.read(0, 512), EIGHT[:2], atol=0.1)


@pytest.mark.parametrize("version", [b"BIOSEMIX", b"?BIOSEMI", b"0       ", b"20240503"])
def test_a_bdf_with_anything_as_its_version(version, load):
    signals = [edfio.BdfSignal(row, 128, label=f"EEG {n}", physical_dimension="uV") for n, row in enumerate(EIGHT)]
    content = edfio.Bdf(signals).to_bytes()
    recording = load(version + content[8:192] + b"24BIT".ljust(44) + content[236:])
    assert recording.format == "BDF"
    np.testing.assert_allclose(recording.read(0, 512), EIGHT, atol=1e-3)


def test_a_shared_reference_is_left_out_and_names_that_hold_it_still_match(load):
    names = ["EEG Fp1-Pz", "CM", "EEG O1-Pz", "EEG X3-Pz", "EEG X1:ECG-Pz", "EEG O2-Pz", "EEG T3-Pz"]
    content = edf_of(dict(zip(names, EIGHT, strict=False)))
    assert load(content).channels == ("Fp1", "O1", "O2", "T7")
    np.testing.assert_allclose(load(content, channels=("O1",)).read(0, 512), EIGHT[[2]], atol=0.1)
    assert find_channels(["EEG O2-Pz", "EEG Fp1-Pz"], load(content).channels) == [2, 0]  # a stored model
    assert find_channels(["EEG O1-Pz"], load(content).channels) == [1]  # --at, as it had to be written
    assert find_channels(["O2"], names) == [5]  # a stored session
    with pytest.raises(MindpilotError, match="no channel Fp1-F7"):
        find_channels(["Fp1-F7"], ["Fp1", "F7"])


@pytest.mark.parametrize("trigger", ["DIG DTRIG", "DIO 1", "POL DC01", "Digital in", "Button"])
def test_other_prefixes_are_no_eeg_and_a_late_trigger_is_found(trigger, load):
    eeg, late = np.resize(EIGHT, (4, 5120)), np.r_[np.zeros(4608), pulses((0, 1), (128, 12))]
    signals = {"EEG Fp1": eeg[0], "EEG Cz": eeg[1], "ECG II": eeg[2], "REF AA": eeg[3], trigger: late}
    recording = load(edf_of(signals))
    assert recording.channels == ("EEG Fp1", "EEG Cz")
    assert recording.events == (Event(36, 0, "1"), Event(37, 0, "12"))


def test_an_input_that_wakes_late_is_still_eeg(load):
    late = np.r_[np.zeros(4608), EIGHT[1].round()]
    assert load(edf_of({"EEG 1": np.resize(EIGHT, 5120), "EEG 2": late})).channels == ("EEG 1", "EEG 2")


@pytest.mark.parametrize("mark", ["", "go"])
def test_neurosity_s_console(mark, load):
    marks, stamps = np.where(TICKS == 128, mark, ""), 1_600_000_000_000 + TICKS * 1000 // 256
    recording = load(table("", ["n/a", *TICKS[1:] % 25], *EIGHT, marks, stamps, separator=", "))
    assert_holds(recording, EIGHT, 256)
    assert recording.events == ((Event(0.5, 0, "go"),) if mark else ())


def test_a_table_without_a_header_gives_its_rate_by_a_clock_and_loses_its_blank_column(load):
    assert_holds(load(table("", STAMPS, *EIGHT[:2], [""] * 512, EIGHT[2])), EIGHT[:3])


def test_a_railed_last_column_is_no_class(load):
    recording = load(table("", *EIGHT[:2].round(), ZEROS + 1023), rate=128)
    assert (len(recording.channels), recording.events) == (3, ())


@pytest.mark.parametrize(
    ("header", "raw"),
    [
        ("timestamp,poor_signal,attention,meditation,blink,raw", 5),
        ("timestampMs,poorSignal,eegRawValue,eegRawValueVolts,meditation,blinkStrength", 2),
        ("Time,Raw EEG,Signal,Attention,Meditation,lowAlpha", 1),
    ],
)
def test_a_mindwave_has_one_channel(header, raw, load):
    columns = [(1.7e9 + TICKS / 512).round(4), *(EIGHT[:5] * 5).round()]
    recording = load(table(header, *columns))
    assert (recording.rate, recording.channels) == (512, (header.split(",")[raw],))
    np.testing.assert_allclose(recording.read(0, 512)[0], columns[raw] * 0.2197, rtol=1e-3)


def test_emotivpro_s_marker_type_is_no_event(load):
    header = (
        "title:a, sampling rate:eeg_128;mot_64\nTimestamp,EEG.Counter,EEG.AF3,MarkerIndex,MarkerType,MarkerValueInt"
    )
    marks = [np.where(TICKS == 64, code, "") for code in ("1", "1", "8")]
    assert load(table(header, STAMPS, TICKS, EIGHT[0], *marks)).events == (Event(0.5, 0, "8"),)


def test_a_dsi_24_s_table(load):
    header = "# Sample_Frequency_(Hz) =,300\n# Sensor_Data_Units =,uV\n# Reference location:,Pz\n"
    header += "Time,P3,C3,CM,O1,O2,X3,X1:ECG,Trigger,Time_Offset,ADC_Status,ADC_Sequence,Event,Comments"
    rest = (pulses((150, 1)), ZEROS, ZEROS, TICKS % 256, ZEROS, [""] * 512)
    recording = load(table(header, (TICKS / 300).round(4), *EIGHT[:7], *rest))
    assert_holds(recording, EIGHT[[0, 1, 3, 4]], 300)
    assert (recording.events, recording.warnings) == ((Event(0.5, 0, "1"),), ())


UNICORN = np.vstack([EIGHT + 200_000, EIGHT[:3] / 999 + [[0], [1], [0]], EIGHT[3:6] / 9, ZEROS + 80, TICKS, ZEROS + 1])
UNICORN_HEADER = [f"EEG {n + 1}" for n in range(8)] + [
    f"{s} {a}" for s in ("Accelerometer", "Gyroscope") for a in "XYZ"
]


@pytest.mark.parametrize("header", ["", ",".join([*UNICORN_HEADER, "Battery Level,Counter,Validation Indicator"])])
def test_a_unicorn_s_table(header, load):
    recording = load(table(header, *UNICORN))
    assert_holds(recording, UNICORN[:8], 250)
    assert not recording.events


def test_a_label_with_a_joined_emoji(load):
    calm = "calm \N{PERSON IN LOTUS POSITION}\N{ZERO WIDTH JOINER}\N{FEMALE SIGN}\N{VARIATION SELECTOR-16}"
    for label in (calm, "آرام\N{ZERO WIDTH NON-JOINER}ش\N{RIGHT-TO-LEFT MARK}", "\U0001faea\U0001faea"):
        recording = load(table("C3,label", EIGHT[0], [label] * 256 + ["sums"] * 256), rate=128)
        assert recording.events == (Event(0, 2, label), Event(2, 2, "sums"))


def xdf_of(*streams):
    """Each stream is its type, its rate, its labels and its samples, shaped (channels, n)."""
    content = b"XDF:"
    for number, (kind, rate, labels, samples) in enumerate(streams, 1):
        desc = "".join(f"<channel><label>{label}</label><type>EEG</type></channel>" for label in labels)
        info = f"<info><name>s{number}</name><type>{kind}</type><channel_count>{len(samples)}</channel_count>"
        info += f"<nominal_srate>{rate}</nominal_srate><channel_format>double64</channel_format>"
        info += f"<desc><channels>{desc}</channels></desc></info>"
        body = struct.pack("<BI", 4, samples.shape[1])
        body += b"".join(struct.pack("<Bd", 8, 9 + at / rate) + row.tobytes() for at, row in enumerate(samples.T))
        for tag, part in ((2, info.encode()), (3, body), (6, b"<info></info>")):
            content += struct.pack("<BIHI", 4, len(part) + 6, tag, number) + part
    return content


def test_streams_in_xdf_follow_the_rules_of_live_ones(load):
    labels = ["Timestamp", "Counter", "Interpolate", "AF3", "T7", "HardwareMarker", "Markers"]
    emotiv = load(xdf_of(("EEG", 128, labels, np.vstack([STAMPS, TICKS, ZEROS, EIGHT[:2], ZEROS, pulses((64, 3))]))))
    assert_holds(emotiv, EIGHT[:2])
    assert (emotiv.events, emotiv.warnings) == ((Event(0.5, 0, "3"),), ())
    assert_holds(load(xdf_of(("Data", 250, [], UNICORN)), channels=tuple("abcdefgh")), UNICORN[:8], 250)
    assert_holds(load(xdf_of(("EEG", 250, [], np.vstack([TICKS % 256, EIGHT[:7]])))), EIGHT[:7], 250)


@pytest.mark.parametrize("kind", ["Markers", "EEG"])
def test_a_regular_marker_stream_in_xdf_is_a_trigger_channel(kind, load):
    recording = load(xdf_of((kind, 128, [], pulses((64, 4), (128, 4))[None]), ("EEG", 128, [], EIGHT[:, :500])))
    assert_holds(recording, EIGHT[:, :500])
    assert [(round(event.onset, 3), event.label) for event in recording.events] == [(0.5, "4"), (1, "4")]


def card_rows(counts):
    """As the board writes them, with the accelerometer in every fifth."""
    rows = [",".join(f"{value & 0xFFFFFF:06X}" for value in row) for row in counts.T.tolist()]
    return [f"{at % 256:02X},{row}" + ",02A0,FF80,21A0" * (at % 5 == 0) for at, row in enumerate(rows)]


COUNTS = np.random.default_rng(2).integers(-(2**23), 2**23, (16, 512))
FOOTER = "\n%Total time mS:\n00005F53\n%min Write time uS:\n0000012B\n%Over:\n00000001\n%block, uS\n00000010,00000FA0\n"


@pytest.mark.parametrize("width", [8, 16])
@pytest.mark.parametrize("ending", ["", FOOTER + "old data", "7F,0288" + "\0" * 9000 + "old data", "\xff" * 9000])
def test_a_cyton_s_card(width, ending, load):
    text = "\n".join(["%STOP AT", "00000010", "%START AT", "00001C70", *card_rows(COUNTS[:width]), ending])
    recording = load(text.encode("latin-1"))
    assert (recording.rate, recording.samples) == (250, 512)
    np.testing.assert_allclose(recording.read(0, 512), COUNTS[:width] * COUNT_UV, rtol=1e-6)


def test_a_card_s_stamps_give_its_rate_and_its_counter_shows_losses(load):
    rows = card_rows(COUNTS[:8])
    first = ["%START AT", "00000000", *rows[:254], "FE,02", *rows[257:], "%STOP AT", f"{1024:08X}"]
    recording = load("\r\n".join([*first, "%START AT", "00009000", *rows[:10]]))
    assert (recording.rate, recording.samples) == (500, 522)
    assert np.flatnonzero(np.isnan(recording.read(0, 522)[0])).tolist() == [254, 255, 256]
    assert any("2 parts" in str(warning) for warning in recording.warnings)
    with pytest.raises(MindpilotError, match="SD card but has no rows"):
        load("%START AT\n00000000\n" + "\0" * 999)


def test_fuzzed_files_end_in_data_or_a_clear_error(load):
    chance, read = random.Random(4), 0
    seeds = [
        "\n".join(["%START AT", "00000000", *card_rows(COUNTS[:8, :20]), "%STOP AT", "00000050", FOOTER]).encode(),
        table("", TICKS[:20], *EIGHT[:, :20], [""] * 20, 1_600_000_000_000 + 4 * TICKS[:20]).encode(),
        table("time,poor_signal,raw", TICKS[:20] / 512, ZEROS[:20], EIGHT[0, :20].round()).encode(),
        table("", *UNICORN[:, :20]).encode(),
        b"20160817" + edf_of({"EEG 1": EIGHT[0], "EEG 2": EIGHT[1], "DIG 1": pulses((9, 1))})[8:],
    ]
    splinters = [b"", b",", b"\n", b"\0" * 20, b"\xff", b"%", b"%STOP AT\n", b"F", b"-", b"nan", b"1e308", b"inf", b"9"]
    for _ in range(400):
        content = bytearray(chance.choice(seeds))
        for _ in range(chance.randrange(6)):
            place = chance.randint(0, len(content))
            content[place : place + chance.choice([0, 1, 1, 9, 9999])] = chance.choice(splinters)
        try:
            recording = load(bytes(content))
        except MindpilotError as error:
            assert "; " in str(error) and "\n" not in str(error) and "is damaged" not in str(error), content
        else:
            read += 1
            assert all(spread is None or np.isfinite(spread) for spread in survey(recording).std_uv), content
    assert read > 150

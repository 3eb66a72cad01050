"""Tables: as programs write them, as spreadsheets save them, and damaged at random."""

import random
import re

import numpy as np
import pytest

from engine.errors import MindpilotError
from engine.formats.survey import survey
from engine.signals import Event

LABELS = ["relax"] * 128 + [""] * 128 + ["rêver"] * 256
STAMPS = 1.7e9 + np.arange(512) / 128
ZEROS = np.zeros(512, int)


def table(header, *columns, separator=","):
    rows = [separator.join(map(str, row)) for row in zip(*columns, strict=True)]
    return "\n".join([header, *rows] if header else rows) + "\n"


@pytest.fixture
def clean(eeg):
    return table("time,C3,Cz,C4,label", np.arange(512) / 128, *eeg, LABELS)


def assert_holds(recording, eeg, rate=128):
    assert recording.rate == rate
    np.testing.assert_allclose(recording.read(0, recording.samples), eeg, atol=1e-6)


SAVED = {
    "as written": lambda text: text,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 with tabs": lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "old Mac": lambda text: text.replace("\n", "\r"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "quoted decimal commas": lambda text: (
        '"' + text.replace(",", '";"').replace(".", ",").replace(";", ",").replace("\n", '"\n"')[:-1]
    ),
    "thousands": lambda text: re.sub(r";1(\d{3})", r";1.\1", text.replace(",", ";").replace(".", ",")),
    "capitals": lambda text: text.replace("time", "TIME").replace("label", " Label "),
    "empty rows": lambda text: "\n,,,,\n" + text.replace("\n", "\n\n,,,,\n"),
    "title": lambda text: "Pilot study, 3 May 2024,,,\nsep=,\n\n" + text,
    "spare commas": lambda text: text.replace("\n", ",,\n"),
    "header as a comment": lambda text: "# made by numpy\n# " + text,
    "row of units": lambda text: text.replace("label\n", "label\ns,µV,µV,µV,\n"),
    "labels typed loosely": lambda text: text.replace("relax", "RELAX", 1).replace("ê", "e\u0302", 1),
    "negatives in brackets": lambda text: re.sub(r"-([\d.]+)", r"(\1)", text),
    "an error in the first cell": lambda text: text.replace("\n0.0,", "\n#REF!,"),
    "totals": lambda text: text + "Total,1,2,3,\n",
    "header repeated": lambda text: text.replace("\n2.0,", "\ntime,C3,Cz,C4,label\n2.0,"),
}


@pytest.mark.parametrize("how", SAVED)
def test_however_a_table_was_saved_it_reads_the_same(how, clean, eeg, load):
    recording = load(SAVED[how](clean))
    assert_holds(recording, eeg)
    assert recording.channels == ("C3", "Cz", "C4")
    assert recording.events == (Event(0, 1, "relax"), Event(2, 2, "rêver"))


def test_zero_is_a_class_in_a_label_column_and_nothing_in_a_marker_column(eeg, load):
    codes = [0] * 256 + [1] * 256
    assert load(table("C3,Cz,C4,class", *eeg, codes), rate=128).events == (Event(0, 2, "0"), Event(2, 2, "1"))
    assert load(table("C3,Cz,C4,marker", *eeg, codes), rate=128).events == (Event(2, 2, "1"),)


def test_a_column_of_words_is_read_when_label_names_one(clean, load):
    renamed = clean.replace("label", "stage")
    assert not load(renamed).events
    assert load(renamed, labels={"relax": "rest"}).events[0] == Event(0, 1, "rest")


@pytest.mark.parametrize(
    ("name", "stamps"),
    [
        ("timestamp", (STAMPS * 1000).round()),
        ("Time (ms)", np.arange(512) / 0.128),
        ("time", [f"2024-05-03T10:00:{index / 128:06.3f}+02:00" for index in range(512)]),
        ("time", STAMPS + 60 * (np.arange(512) > 99)),
    ],
)
def test_the_rate_comes_from_time_stamps(name, stamps, eeg, load):
    assert_holds(load(table(f"{name},C3,Cz,C4", stamps, *eeg)), eeg)


def test_a_rate_that_cannot_be_known_is_asked_for(eeg, load):
    for text in (table("C3,Cz,C4", *eeg), table("time,C3,Cz,C4", range(512), *eeg)):
        with pytest.raises(MindpilotError, match="--rate"):
            load(text)
        assert_holds(load(text, rate=128), eeg)


def test_a_unit_is_read_from_the_header_or_assumed_aloud(eeg, load):
    stated = load(table("C3 (mV),Cz [mV],C4_mV", *eeg / 1000), rate=128)
    assert_holds(stated, eeg)
    assert (stated.channels, stated.warnings) == (("C3", "Cz", "C4"), ())
    assumed = load(table("C3,Cz,C4", *eeg / 1e6), rate=128)
    assert_holds(assumed, eeg)
    assert "taken as V" in str(assumed.warnings[0])


@pytest.mark.parametrize(("header", "separator"), [("", " "), ("", "\t"), (",0,1,2,label", ",")])
def test_without_names_counters_and_labels_are_told_by_their_values(header, separator, eeg, load):
    recording = load(table(header, range(512), *eeg, ["a"] * 256 + ["b"] * 256, separator=separator), rate=128)
    assert_holds(recording, eeg)
    assert recording.events == (Event(0, 2, "a"), Event(2, 2, "b"))


def test_holes_are_lost_samples_and_a_cut_row_is_left_out(clean, eeg, load):
    text = clean.replace(f",{eeg[1, 7]},", ",,").replace(f",{eeg[0, 9]},", ",#REF!,") + "4.0,1.2"
    eeg[1, 7] = eeg[0, 9] = np.nan
    recording = load(text)
    assert_holds(recording, eeg)
    assert "cut off" in str(recording.warnings[0])
    assert str(recording.warnings[1]).startswith("2 rows")


@pytest.mark.parametrize("count", [4, 16])
def test_openbci_that_does_not_count_its_channels(count, eeg, load):
    eeg = np.resize(eeg, (count, 512))
    text = table(
        "%OpenBCI Raw EEG Data\n%Sample Rate = 200.0 Hz", range(512), *eeg, *[ZEROS] * 3, ["12:00:53.329"] * 512
    )
    assert_holds(load(text), eeg, 200)


def test_emotivpro_new_and_old(eeg, load):
    marks = np.where(np.arange(512) == 64, 22, 0)
    new = "title:a, start timestamp:1700000000.0, headset type:EPOCX, sampling rate:eeg_128;mot_64, samples:512\n"
    new += "Timestamp,EEG.Counter,EEG.AF3,EEG.T7,EEG.Pz,EEG.RawCq,MarkerValueInt,CQ.AF3,POW.AF3.Theta"
    old = "title:a, recorded:01.02.18 10.00.00, sampling:128, subject:b, "
    old += "labels:TIME COUNTER AF3 T7 Pz RAW_CQ MARKER CQ_AF3 GYROX, chan:9, units:emotiv"
    for header in (new, old):
        recording = load(table(header, STAMPS, range(512), *eeg, ZEROS, marks, ZEROS + 4, ZEROS))
        assert_holds(recording, eeg)
        assert (recording.channels, recording.events) == (("AF3", "T7", "Pz"), (Event(0.5, 0, "22"),))
        assert not recording.warnings


def test_mind_monitor_event_rows_are_no_samples(eeg, load):
    eeg = np.resize(eeg, (4, 512))
    clock = [f"2024-05-03 10:00:{index // 12 * 12 / 256:06.3f}" for index in range(512)]
    lines = table("TimeStamp,Delta_TP9,RAW_TP9,RAW_AF7,RAW_AF8,RAW_TP10,Elements", clock, ZEROS, *eeg).splitlines()
    lines.insert(257, f"{clock[256]},,,,,,/Marker/1")
    lines.insert(1, f"{clock[0]},,,,,,/muse/event/connected MuseS")
    recording = load("\n".join(lines))
    assert_holds(recording, eeg, 256)
    assert recording.events == (Event(1, 0, "1"),)


def test_enobio_without_its_info_file(eeg, load):
    eeg = np.resize(eeg, (8, 512))
    nanovolts = (eeg * 1000).round().astype(int)
    recording = load(table("", *nanovolts, *[ZEROS] * 4, 1_700_000_000_000 + 2 * np.arange(512), separator="\t"))
    assert_holds(recording, eeg, 500)
    assert "nV" in str(recording.warnings[0])


OPENINGS = (
    "time,C3,Cz,C4,label",
    "",
    "%OpenBCI Raw EEG Data\n%Number of channels = 3\n%Sample Rate = 250 Hz",
    "Time:128Hz,C3,Event Id,Event Date,Event Duration",
    "TimeStamp,RAW_TP9,RAW_AF7,RAW_AF8,Elements",
    "sampling:128, labels:COUNTER AF3 T7",
)
SPLINTERS = [*',;\t\n\r" .:-#%\0é', "", "nan", "inf", "1e308", "-1e999", "9" * 40, "1,2.3", "12:61:00", "\n\n", "uV"]


def test_fuzzed_tables_end_in_data_or_a_clear_error(clean, load):
    chance, read = random.Random(11), 0
    rows = clean.splitlines()[1:]
    for _ in range(600):
        text = "\n".join([chance.choice(OPENINGS), *rows[: chance.choice([0, 1, 2, 12])]])
        for _ in range(chance.randrange(8)):
            place = chance.randint(0, len(text))
            text = text[:place] + chance.choice(SPLINTERS) + text[place + chance.choice([0, 1, 9]) :]
        try:
            recording = load(text, rate=chance.choice([None, 128]))
        except MindpilotError as error:
            assert "; " in str(error), text
            assert "\n" not in str(error), text
            assert "is damaged" not in str(error), text  # the last resort, which names no cause that a user can find
        else:
            read += 1
            assert all(spread is None or np.isfinite(spread) for spread in survey(recording).std_uv), text
            assert all(0 <= event.onset <= recording.seconds for event in recording.events), text
    assert read > 150

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

from engine.artifacts.verdict import CleanHop
from engine.decoding.band import Band
from engine.decoding.clean_window import CleanWindow
from engine.dsp.hops import Hops
from engine.errors import MindpilotError
from engine.runtime.decoder import Decoder
from engine.runtime.pipeline import Pipeline


def decode(model, eeg, rate, channels, cuts=()):
    pipeline = Pipeline(rate, channels, model)
    return [decision for chunk in np.split(eeg, list(cuts), axis=1) for decision in pipeline.push(chunk)]


@pytest.fixture(scope="module")
def eeg(runs):
    return runs[2].read(0, 16 * 256)


@settings(max_examples=8)
@given(cuts=st.lists(st.integers(0, 1500), max_size=60).map(sorted))
def test_chunking_never_changes_a_decision(model, eeg, cuts):
    spoilt = eeg[:, :1500].copy()
    spoilt[:, 100:103] = spoilt[:, 700:760] = np.nan
    whole = decode(model, spoilt, 256, model.channels)
    assert any(decision.probs for decision in whole) and any(decision.blocked for decision in whole)
    assert decode(model, spoilt, 256, model.channels, cuts) == whole


def test_no_decision_depends_on_a_later_sample(model, eeg):
    changed = eeg.copy()
    changed[:, 1024:] *= -1
    before, after = (decode(model, samples, 256, model.channels) for samples in (eeg, changed))
    assert before[:64] == after[:64]
    assert before[64:] != after[64:]


def test_channels_are_found_in_any_order_and_spelling_among_others(model, eeg):
    names = ["o2", "EEG O1-Ref", "C4..", "C3..", "T3", "FZ", "fp1", "Pz"]
    shuffled = np.vstack([eeg[::-1], np.zeros_like(eeg[:1])])
    assert decode(model, shuffled, 256, names) == decode(model, eeg, 256, model.channels)


@pytest.mark.parametrize("rate", [160, 250, 1000])
def test_a_source_at_another_rate_gives_nearly_the_same_probabilities(model, eeg, rate):
    other = signal.resample_poly(eeg, rate, 256, axis=1, padtype="line")
    pairs = zip(decode(model, eeg, 256, model.channels), decode(model, other, rate, model.channels), strict=True)
    gaps = [abs(a.probs["relax"] - b.probs["relax"]) for a, b in pairs if a.probs and b.probs]
    assert len(gaps) > 150
    assert np.mean(gaps) < 0.03


def test_a_decoder_is_swapped_at_the_time_asked_for(model, eeg):
    pipeline = Pipeline(256, model.channels, Decoder())
    pipeline.swap(model, at=4.0)
    first = next(decision for decision in pipeline.push(eeg) if decision.probs)
    assert 4.0 < first.t <= 6.0


def test_a_swap_keeps_what_the_cleaner_has_learnt_unless_the_channels_change(model, eeg):
    def states_just_after(decoder):
        pipeline = Pipeline(256, model.channels, Band((8, 12)))
        pipeline.swap(decoder, at=2.0)
        pipeline.push(np.vstack([eeg[:-1, :528], np.zeros((1, 528))]))
        return pipeline.channel_states

    assert states_just_after(Band((4, 8)))["O2"] == "flat"
    assert states_just_after(Band((4, 8), ("O1",))) == {"O1": "good"}


def test_only_samples_that_every_channel_lacks_are_counted_as_lost(model, eeg):
    spoilt, pipeline = eeg[:, :256].copy(), Pipeline(256, model.channels, Decoder())
    spoilt[0, 50:100] = spoilt[:, 200:207] = np.nan
    pipeline.push(spoilt)
    assert pipeline.lost_samples == 7


@pytest.mark.parametrize(("flaw", "hops_spared"), [({"blocked": "muscle"}, 1), ({"restart": True}, 2)])
def test_no_window_holds_any_of_an_artifact_or_reaches_back_over_a_break(model, eeg, flaw, hops_spared):
    clean_window, unread = CleanWindow(model.features, 256), []
    for t, hop in Hops(256, 16).push(eeg):
        clean_window.push(t, CleanHop(hop, (), **(flaw if t == 5 else {})))
        unread += [t] * (t > 4 and clean_window.observe() is None)
    assert (unread[0], unread[-1]) == (5, 5 + model.features.window - hops_spared / 16)


@pytest.mark.parametrize(("rate", "channels"), [(1, 4), (1e6, 4), (250, 0), (250, 5000)])
def test_a_stream_past_the_limits_is_refused(rate, channels):
    with pytest.raises(MindpilotError):
        Pipeline(rate, [str(number) for number in range(channels)], Decoder())

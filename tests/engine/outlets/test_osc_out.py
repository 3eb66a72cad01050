"""OSC out, to a real UDP socket on 127.0.0.1."""

import json
from contextlib import closing

import numpy as np
import pytest
from pythonosc.osc_message import OscMessage

from engine.outlets import OscOutlet
from engine.runtime.decision import Decision
from engine.runtime.decoder import Decoder
from engine.runtime.pipeline import Pipeline
from engine.runtime.thread import DspThread
from engine.sources.base import SourceSpec
from tests.support.clock import until
from tests.support.headsets import eeg


class Receiver:
    def __init__(self, end):
        self.end, self.address = end, f"127.0.0.1:{end.getsockname()[1]}"

    def until(self, path, value=None):
        """The last value at each address, once a message has come to this one."""
        values = {}
        while path not in values or value not in (None, values[path]):
            message = OscMessage(self.end.recv(4096))
            (values[message.address.removeprefix("/mindpilot/")],) = message.params
        return values


@pytest.fixture
def receiver(udp):
    return Receiver(udp())


def test_a_decision_goes_to_its_addresses_and_its_command_is_taken_back_at_the_end(receiver):
    decision = Decision(2.5, {"relax": 0.25, "sums/hard *": 0.75}, "sums/hard *", 0.25, "sums/hard *")
    with closing(OscOutlet(receiver.address)) as outlet:
        outlet.send(decision)
    assert receiver.until("decision") == {
        "time": 2.5,
        "level": 0.25,
        "state": "sums/hard *",
        "prob/relax": 0.25,
        "prob/sums_hard__": 0.75,
        "command": "sums/hard *",
        "held/relax": 0,
        "held/sums_hard__": 1,
        "blocked": "",
        "usable": 1,
        "decision": decision.to_json(),
    }
    assert receiver.until("usable") == {
        "command": "",
        "held/relax": 0,
        "held/sums_hard__": 0,
        "blocked": "lost",
        "usable": 0,
    }


def test_a_lost_signal_is_told(receiver, phone, connect, clock):
    source = connect(phone.source)
    thread = DspThread(source, Pipeline(source.rate, source.channels, Decoder()))
    with closing(OscOutlet(receiver.address)) as outlet:
        outlet.follow(thread)
        phone.stream(eeg(0.125)[:4])
        until(lambda: thread.pipeline.seconds >= 0.125, thread.step)
        receiver.until("time", 0.125)
        clock.run(1)
        assert receiver.until("blocked", "lost")["command"] == ""
        thread.stop()


def test_decode_sends_what_it_prints(receiver, cli):
    done = cli("decode", "sim", "--band", "8-12", "--at", "O1", "--seconds", 0.25, "--osc-out", receiver.address)
    assert [receiver.until("decision")["decision"] for _ in range(8)] == done.stdout.splitlines()


def test_a_game_sends_its_decisions_and_cues(receiver, open_app):
    app = open_app(SourceSpec(speed=np.inf), osc_out=receiver.address)
    app.player.acquisition.cue("left")
    assert receiver.until("cue") == {"cue": "left"}
    app.player.acquisition.begin()
    first = until(lambda: app.player.acquisition.next(0.1))
    assert json.loads(receiver.until("decision")["decision"])["t"] == first.t


def test_nobody_listening_is_no_fault_but_a_bad_address_is(phone, cli):
    cli("decode", "sim", "--band", "8-12", "--at", "O1", "--seconds", 1, "--osc-out", f"127.0.0.1:{phone.port}")
    assert "no address for OSC" in cli("decode", "sim", "--osc-out", "127.0.0.1:70000", status=2).stderr

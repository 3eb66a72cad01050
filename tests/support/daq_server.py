"""Stands in for an NI gRPC Device Server with one card of 32 inputs, so that the real nidaqmx client can be run."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

TASK_CHANNELS = 0x1273
TIMEBASE_HZ = 20e6


class Card:
    """A test puts `volts` into its buffer. A read past the buffer's size overflows, as on a real card."""

    def __init__(self, messages, grpc):
        self._messages, self._aborted = messages, grpc.StatusCode.ABORTED
        self.volts = np.empty((0, 0))
        self.open_tasks = self.starts = 0
        self.reserved = False
        self.read_error = None

    def _fail(self, context, code):
        context.set_trailing_metadata([("ni-error", str(code))])
        context.abort(self._aborted, f"Error {code} from the card.\nMore about it.")

    def CreateTask(self, request, context):
        self.open_tasks += 1
        return self._messages.CreateTaskResponse(task={"name": "task"}, new_session_initialized=True)

    def ClearTask(self, request, context):
        self.open_tasks -= 1
        return self._messages.ClearTaskResponse()

    def CreateAIVoltageChan(self, request, context):
        from nidaqmx.utils import unflatten_channel_string

        self.inputs, self.names = request, unflatten_channel_string(request.physical_channel)
        if not request.physical_channel.startswith("Dev1/"):
            self._fail(context, -200220)
        if int(self.names[-1].rpartition("ai")[2]) > 31:
            self._fail(context, -200170)
        return self._messages.CreateAIVoltageChanResponse()

    def GetTaskAttributeString(self, request, context):
        value = ", ".join(self.names) if request.attribute_raw == TASK_CHANNELS else "task"
        return self._messages.GetTaskAttributeStringResponse(value=value)

    def CfgSampClkTiming(self, request, context):
        self.timing = request
        return self._messages.CfgSampClkTimingResponse()

    def GetTimingAttributeDouble(self, request, context):
        return self._messages.GetTimingAttributeDoubleResponse(value=TIMEBASE_HZ / (TIMEBASE_HZ // self.timing.rate))

    def StartTask(self, request, context):
        if self.reserved:
            self._fail(context, -50103)
        self.volts, self.read_error = np.empty((len(self.names), 0)), None
        self.starts += 1
        return self._messages.StartTaskResponse()

    def GetReadAttributeUInt32(self, request, context):
        return self._messages.GetReadAttributeUInt32Response(value=self.volts.shape[1])

    def ReadAnalogF64(self, request, context):
        if self.read_error or self.volts.shape[1] > self.timing.samps_per_chan:
            self._fail(context, self.read_error or -200279)
        count = request.num_samps_per_chan
        block, self.volts = self.volts[:, :count], self.volts[:, count:]
        return self._messages.ReadAnalogF64Response(read_array=block.ravel(), samps_per_chan_read=count)


@pytest.fixture
def card():
    grpc = pytest.importorskip("grpc")
    from nidaqmx._stubs import nidaqmx_pb2, nidaqmx_pb2_grpc

    card = type("Servicer", (Card, nidaqmx_pb2_grpc.NiDAQmxServicer), {})(nidaqmx_pb2, grpc)
    with ThreadPoolExecutor(1) as pool:
        server = grpc.server(pool)
        nidaqmx_pb2_grpc.add_NiDAQmxServicer_to_server(card, server)
        card.address = f"127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}"
        server.start()
        yield card
        server.stop(None).wait()

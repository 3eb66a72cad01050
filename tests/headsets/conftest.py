from tests.headsets.bench import board, connect, name, open_app, serial
from tests.headsets.daq_server import card

__all__ = ["board", "card", "connect", "name", "open_app", "serial"]

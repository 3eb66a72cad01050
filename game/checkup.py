"""The checks of `doctor`: display, sound, the data folder, extras, and the places where a headset can be."""

import os
import platform
import shutil
from importlib.util import find_spec

import pygame

from engine import __version__
from engine.errors import MindpilotError, listing
from engine.files import check_writable
from engine.ports import found_ports
from engine.sources.search import Attempt, search
from engine.store.home import home, locked
from game.audio.device import sound_library
from game.window import NO_SCREEN

_LEAST_FREE_BYTES = 500_000_000
_EXTRAS = {
    "formats": ("XDF and newer EEGLAB files", ("pyxdf", "pymatreader")),
    "cluster": ("evaluation on a cluster", ("dask", "distributed")),
}


def check_up() -> list[Attempt]:
    program = Attempt("mindpilot", f"{__version__} on Python {platform.python_version()}, {platform.platform()}.")
    return [program, _display(), _sound(), _data_folder(), *search(), *_forbidden_ports(), *map(_extra, _EXTRAS)]


def _display() -> Attempt:
    remedy = "Run this on a desktop; without one, add --headless to commands that have a window."
    try:
        pygame.display.init()
        driver, sizes = pygame.display.get_driver(), pygame.display.get_desktop_sizes()
    except pygame.error as error:
        return Attempt("Display", f"None ({error}).", remedy, works=False)
    finally:
        pygame.display.quit()
    if driver in NO_SCREEN:
        return Attempt("Display", "None.", remedy, works=False)
    return Attempt("Display", f"{listing(f'{width}x{height}' for width, height in sizes)}, through {driver}.")


def _sound() -> Attempt:
    try:
        sounddevice = sound_library()
    except MindpilotError as error:
        return Attempt("Sound", "Not available.", str(error), works=False)
    try:
        return Attempt("Sound", f"Plays through {sounddevice.query_devices(kind='output')['name']}.")
    except (sounddevice.PortAudioError, ValueError):
        return Attempt("Sound", "No output device.", "Connect one; until then play is silent.", works=False)


def _data_folder() -> Attempt:
    place = "Data folder"
    try:
        with locked():
            check_writable(home() / "preferences.json")
    except MindpilotError as error:
        return Attempt(place, f"{home()} cannot be used.", str(error), works=False)
    free = shutil.disk_usage(home()).free
    outcome = f"{home()}, with {free / 1e9:.1f} GB free."
    if free < _LEAST_FREE_BYTES:
        return Attempt(place, outcome, "Make room, or set MINDPILOT_HOME to a folder on another disk.", works=False)
    return Attempt(place, outcome)


def _forbidden_ports() -> list[Attempt]:
    ports = [port for port in found_ports() if port.startswith("/") and not os.access(port, os.R_OK | os.W_OK)]
    remedy = "Join the group that owns it (often dialout) and log in again."
    return [Attempt("Port access", f"This user may not open {listing(ports)}.", remedy, works=False)] if ports else []


def _extra(name: str) -> Attempt:
    purpose, modules = _EXTRAS[name]
    if missing := [module for module in modules if find_spec(module) is None]:
        remedy = f'For {purpose}, run pip install ".[{name}]" in the mindpilot folder.'
        return Attempt(f"Extra '{name}'", f"Lacks {listing(missing)}.", remedy, works=False)
    return Attempt(f"Extra '{name}'", f"Installed, for {purpose}.")

"""The plots of `evaluate --plots`: what a model has learnt, and the EEG that it learnt from."""

import io
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure

from engine.analysis.plots import general, methods
from engine.analysis.plots.evidence import Evidence
from engine.decoding.model import Model
from engine.decoding.registry import split_name
from engine.files import write_atomically
from engine.formats.recording import Recording

Plot = Callable[[Evidence], Figure | None]
"""It gives None where the montage or the other half of the decoder leaves nothing to draw."""

# Class and channel names are a user's text, never formulas.
_STYLE: dict[Any, bool] = {"text.parse_math": False, "axes.spines.top": False, "axes.spines.right": False}
_ALWAYS: list[Plot] = [general.patterns, general.spectra, general.spectrogram, general.significance, general.scatter]
_BY_HALF: dict[str, list[Plot]] = {
    "band": [methods.band_weights],
    "wavelet": [methods.wavelet_contrast, methods.error_curve],
    "csp": [methods.spatial_patterns, methods.templates, methods.readiness],
    "ambiguity": [methods.wigner_ville, methods.ambiguity_planes, methods.ambiguity_contrast, methods.error_curve],
    "neo": [methods.energy_traces],
    "kmeans": [methods.clusters],
}


def draw_plots(model: Model, recordings: Sequence[Recording], folder: Path) -> list[Path]:
    """Write the plots that fit the decoder into an existing folder, as DECODER-PLOT.png."""
    evidence, paths = Evidence(model, recordings), []
    plots = _ALWAYS + [plot for half in split_name(model.decoder) for plot in _BY_HALF.get(half, [])]
    with rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a letter that the font lacks shows as a box
        for plot in plots:
            if figure := plot(evidence):
                content = io.BytesIO()
                figure.savefig(content, format="png", dpi=110)
                paths.append(folder / f"{model.decoder}-{plot.__name__.replace('_', '-')}.png")
                write_atomically(paths[-1], content.getvalue())
    return paths

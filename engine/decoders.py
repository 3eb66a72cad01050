"""The registry of decoders under its first name, which programs that add a decoder were written against."""

from engine.decoding.registry import CLASSIFIERS, FEATURES

__all__ = ["CLASSIFIERS", "FEATURES"]

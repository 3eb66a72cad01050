"""Offline analysis: signal quality, learning trends, reports and plots."""

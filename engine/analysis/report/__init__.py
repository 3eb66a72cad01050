"""One self-contained HTML page about a player's sessions."""

from engine.analysis.report.page import write_report

__all__ = ["write_report"]

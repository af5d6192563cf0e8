"""The report: one HTML page with no scripts, which works offline."""

from derivations.report.html.page import PAGE, render, require_destination, write_report

__all__ = ["PAGE", "render", "require_destination", "write_report"]

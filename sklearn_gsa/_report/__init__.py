"""The HTML report."""

from ._page import write_report

__all__ = ["write_report"]

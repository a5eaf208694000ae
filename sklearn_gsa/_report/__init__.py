"""The HTML report."""

from ._overrepresentation import write_overrepresentation_report
from ._page import write_report

__all__ = ["write_overrepresentation_report", "write_report"]

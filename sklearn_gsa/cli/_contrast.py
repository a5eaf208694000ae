"""The words after ``--contrast``. Imports nothing slow, as the parser uses it."""

from fractions import Fraction


def parse_contrast(words: list[str]) -> tuple[str, str] | dict[str, float]:
    """Read two classes, or ``CLASS=WEIGHT`` for each. Commas may stand for the spaces."""
    if len(words) == 1:
        words = [word.strip() for word in words[0].split(",")]
    terms = [word.rpartition("=") for word in words]
    weights = {label: _weight(number) for label, _, number in terms if label}
    numbers = {label: weight for label, weight in weights.items() if weight is not None}
    # Classes such as dose=1 and dose=10 would repeat a label.
    if len(numbers) == len(words):
        return numbers
    if len(words) == 2:
        return words[0], words[1]
    raise ValueError(
        "--contrast takes two classes, as in --contrast drug control, or each class once with its "
        "weight, as in --contrast KO.drug=1 KO.none=-1 WT.drug=-1 WT.none=1."
    )


def _weight(text: str) -> float | None:
    try:
        return float(Fraction(text)) if "/" in text else float(text)
    except (ValueError, ZeroDivisionError):
        return None

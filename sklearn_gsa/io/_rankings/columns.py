"""What the headings of a table of differential expression tell about its columns."""

import re
from collections.abc import Sequence
from enum import Enum

from .._tables.names import bare


class Role(Enum):
    """The kinds of column that a gene's score can come from."""

    STATISTIC = "test statistic"
    P_VALUE = "p-value"
    FOLD_CHANGE = "fold change"
    #: Numbers that are no score: adjusted p-values, means, standard errors and the like.
    OTHER = "other"


# The first that fits decides, so "adj.P.Val" is never taken for a p-value.
_HEADINGS = {
    Role.OTHER: re.compile(
        r"(adj(usted)?|fdr|bh|bonferroni)p(val(ue)?s?)?|p(val(ue)?s?)?(adj(ust(ed)?)?|fdr|bh)"
        r"|[qs](val(ue)?s?)|fdr|fwer|basemean[ab]?|aveexpr|logcpm|lfcse|se|b|f|lr|fpvalue"
        r"|pct(1|2|nz(group|reference))|ci[lr]|unshrunklogfc|(neg|minus)?log10p\w*"
    ),
    Role.STATISTIC: re.compile(
        r"(test|wald|t|z|moderatedt)?stat(istic)?s?|(moderated)?t(value|score)?|z(value|score|std)?"
        r"|scores?|wald"
    ),
    Role.P_VALUE: re.compile(r"(raw)?p(val(ue)?s?)?"),
    Role.FOLD_CHANGE: re.compile(r"(avg|mean)?(log2?)?(fc|foldchanges?)|l2?fc|log2?ratio"),
}
_GROUP_HEADING = re.compile(r"group|cluster(id)?|contrast|comparison|celltype|coef(ficient)?")
_MOST_WORDS = 10


def role_of(heading: str) -> Role | None:
    """Tell a column's role from its heading, which may also name a comparison: ``t_KOvsWT``."""
    words = re.split(r"[\W_]+", heading.casefold(), maxsplit=_MOST_WORDS)
    # Longest first, so that "p_val_adj_KO" is not cut down to "p_val".
    for length in range(len(words), 0, -1):
        for part in ("".join(words[:length]), "".join(words[-length:])):
            # Beside other words, only t and z are statistics and not the letters of a name.
            if len(part) == 1 and length < len(words) and part not in "tz":
                continue
            for role, pattern in _HEADINGS.items():
                if pattern.fullmatch(part):
                    return role
    return None


def with_role(header: Sequence[str], positions: Sequence[int], role: Role) -> list[int]:
    """Find the columns that have a role."""
    return [i for i in positions if role_of(header[i]) is role]


def heads_groups(heading: str) -> bool:
    """Tell whether a column says which comparison a row belongs to."""
    return _GROUP_HEADING.fullmatch(bare(heading)) is not None


def heads_logarithms(heading: str) -> bool:
    """Tell whether a fold change is a logarithm, and so has a sign."""
    return re.search("log|l2?fc", heading.casefold()) is not None

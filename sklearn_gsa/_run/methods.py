"""A paragraph for a paper's methods, with the versions, the settings and the citations."""

import re
from pathlib import PurePath
from typing import NamedTuple

from .._study.sources import SPECIES
from .._support.messages import count
from ..io._sets.terms import GO_ID
from .analysis import Analysis, TestedComparison

_REFERENCES = {
    "Ashburner et al., 2000": "Ashburner M et al. (2000). Gene Ontology: tool for the unification "
    "of biology. Nature Genetics 25, 25-29.",
    "Benjamini and Hochberg, 1995": "Benjamini Y, Hochberg Y (1995). Controlling the false "
    "discovery rate: a practical and powerful approach to multiple testing. Journal of the Royal "
    "Statistical Society B 57, 289-300.",
    "Efron and Tibshirani, 2007": "Efron B, Tibshirani R (2007). On testing the significance of "
    "sets of genes. Annals of Applied Statistics 1, 107-129.",
    "Kuleshov et al., 2016": "Kuleshov MV et al. (2016). Enrichr: a comprehensive gene set "
    "enrichment analysis web server 2016 update. Nucleic Acids Research 44, W90-W97.",
    "Langsrud, 2005": "Langsrud Ø (2005). Rotation tests. Statistics and Computing 15, 53-60.",
    "Liberzon et al., 2015": "Liberzon A et al. (2015). The Molecular Signatures Database (MSigDB) "
    "hallmark gene set collection. Cell Systems 1, 417-425.",
    "Robinson and Oshlack, 2010": "Robinson MD, Oshlack A (2010). A scaling normalization method "
    "for differential expression analysis of RNA-seq data. Genome Biology 11, R25.",
    "Seal et al., 2023": "Seal RL et al. (2023). Genenames.org: the HGNC resources in 2023. "
    "Nucleic Acids Research 51, D1003-D1009.",
    "Smyth, 2004": "Smyth GK (2004). Linear models and empirical Bayes methods for assessing "
    "differential expression in microarray experiments. Statistical Applications in Genetics and "
    "Molecular Biology 3, Article 3.",
}


class Methods(NamedTuple):
    """The paragraph, and the works that it cites."""

    paragraph: str
    references: list[str]

    def text(self) -> str:
        """Join both as plain text."""
        return "\n\n".join([self.paragraph, "References", *self.references])

    def markdown(self) -> str:
        """Make a page in which the user's names stay text."""
        paragraph = re.sub(r"[\\`*<\[&~$]|(?<!\w)_", r"\\\g<0>", " ".join(self.paragraph.split()))
        return "\n\n".join(["# Methods", paragraph, "## References", *self.references]) + "\n"


def describe_methods(analysis: Analysis) -> Methods:
    """Put the analysis into words."""
    software = analysis.versions
    libraries = ", ".join(f"{name} {software[name]}" for name in list(software)[1:])
    sentences = [
        f"Gene sets were tested with sklearn-gsa {software['sklearn-gsa']} ({libraries}).",
        *_probes(analysis),
        *_names(analysis),
        *_values(analysis),
        *_model(analysis),
        *_set_sources(analysis),
        *_set_test(analysis),
        *_themes(analysis),
    ]
    paragraph = " ".join(sentences)
    return Methods(paragraph, [text for key, text in _REFERENCES.items() if key in paragraph])


def _probes(analysis: Analysis) -> list[str]:
    chip = _file_names(analysis, "chip")
    return [f"Probes were collapsed to genes with {chip}."] if chip else []


def _names(analysis: Analysis) -> list[str]:
    if not analysis.translate:
        return []
    tables = _file_names(analysis, "translate")
    if set(analysis.translate) <= set(SPECIES):
        tables = "the table of the HGNC (Seal et al., 2023)"
        tables += " and the mouse genes and orthologs of MGI" * ("mouse" in analysis.translate)
        tables += ", as of November 2024"
    symbols = "human symbols" if analysis.has_orthologs else "common symbols"
    return [f"Genes and gene sets were brought to {symbols} with {tables}."]


def _values(analysis: Analysis) -> list[str]:
    steps, sentences = analysis.preparation, []
    if analysis.summed_cells:
        sentences.append("The counts of single cells were summed for each subject and condition.")
    if steps.floor is not None:
        sentences.append(f"Values below {steps.floor:g} were set to {steps.floor:g}.")
    if steps.normalize_counts:
        sentences.append(
            f"Genes were kept if they had {steps.min_count:g} reads, at the median library size, "
            "in a tenth of the samples and in at least two. Counts were converted to log2 counts "
            "per million with TMM normalization (Robinson and Oshlack, 2010)."
        )
    elif steps.log2:
        added = f" after adding {steps.pseudocount:g}" * bool(steps.pseudocount)
        sentences.append(f"Expression values were log2-transformed{added}.")
    else:
        sentences.append("Expression values were used as given, on a log scale.")
    if steps.standardize_samples:
        sentences.append("Each sample was scaled to mean 0 and standard deviation 1.")
    return sentences


def _model(analysis: Analysis) -> list[str]:
    samples, sentences = analysis.samples, []
    if samples.groups is not None:
        sentences.append(f"Each {samples.groups.name} was prepared and tested separately.")
    if samples.subjects is not None:
        sentences.append(
            f"Samples that shared a {samples.subjects.name} and an outcome were averaged, and "
            "subjects with several outcomes were treated as blocks."
        )
    terms = [] if samples.blocks is None else [f"{samples.blocks.name} as blocks"]
    terms += [] if samples.covariates is None else map(str, samples.covariates)
    first = next(iter(analysis.tested.values())).test
    score = "a moderated t statistic (Smyth, 2004), converted to a z-value"
    if first.gene_score_ == "cox":
        score = "a Cox score statistic"
    adjusted = f", in a model with {' and '.join(terms)}" * bool(terms)
    sentences.append(f"Each gene was scored by {score}{adjusted}.")
    comparisons = map(_comparison, analysis.tested.values())
    were = "comparisons were" if len(analysis.tested) > 1 else "comparison was"
    return [*sentences, f"The {were} {'; '.join(comparisons)}."]


def _comparison(tested: TestedComparison) -> str:
    comparison = tested.comparison
    if comparison.responses:
        first, second = (response.comparison for response in comparison.responses)
        return f"the difference between {first} and {second} (the interaction)"
    group = "" if comparison.group is None else f", in {comparison.group}"
    return f"{tested.test.comparison_}{group}"


def _set_sources(analysis: Analysis) -> list[str]:
    sentences = []
    for file in analysis.input_files:
        name = PurePath(file["path"]).name
        if "downloaded" in file:
            credit = " (Kuleshov et al., 2016)" * name.startswith("enrichr.")
            sentences.append(
                f"The file {name} was downloaded from {file['url']}{credit} on "
                f"{file['downloaded']}, with the SHA-256 checksum {file['sha256']}."
            )
        if file["role"] == "ontology":
            sentences.append(
                f"Each term was given the genes of the terms below it, by the is_a and part_of "
                f"links of {name} (data-version {file['data_version'] or 'not stated'})."
            )
    names = next(iter(analysis.tested.values())).test.coverage_.index
    if any(map(GO_ID.search, names)):
        aspect = f", of the aspect {analysis.aspect}" * (analysis.aspect is not None)
        sentences.insert(0, f"Terms were the Gene Ontology's (Ashburner et al., 2000){aspect}.")
    return sentences


def _set_test(analysis: Analysis) -> list[str]:
    tests = [tested.test for tested in analysis.tested.values()]
    first = tests[0]
    source = f" from {files}" if (files := _file_names(analysis, "sets")) else ""
    if any(name.startswith("HALLMARK_") for name in first.coverage_.index):
        source += " (Liberzon et al., 2015)"
    sizes = (
        f"{first.min_size} to {first.max_size}" if first.max_size else f"{first.min_size} or more"
    )
    n_sets = _number_or_range([len(test.results_) for test in tests])
    n_genes = _number_or_range([len(test.gene_scores_) for test in tests])
    weights = ", with their weights," * first.use_weights
    bases = {"catalog": "the genes of all sets", "data": "all genes"}
    basis = " or ".join(dict.fromkeys(bases[str(test.restandardize_)] for test in tests))
    return [
        f"Of {count(len(first.coverage_), 'gene set')}{source}, {n_sets} had {sizes} genes among "
        f"the {n_genes} that were usable.",
        f"These were scored{weights} by the maxmean statistic, restandardized on {basis} (Efron "
        "and Tibshirani, 2007).",
        "Scores were studentized, and their null values pooled over the sets; both are additions "
        "of sklearn-gsa to the published method.",
        f"Null values came from {_draws(analysis)}, with the random seed {first.random_state}.",
        "Each set was also compared with random sets of genes of its size, and its two-sided "
        "p-value is the larger of the two.",
        f"Sets were called significant at a false discovery rate of {first.fdr:g} within each "
        "comparison (Benjamini and Hochberg, 1995).",
    ]


def _themes(analysis: Analysis) -> list[str]:
    if all(tested.network is None for tested in analysis.tested.values()):
        return []
    return [
        "Where over 20 sets were significant, they were summarized as themes: in each direction, "
        "the set that differed most from random sets led a theme and its genes were removed, until "
        "no set passed a Bonferroni threshold on its remaining genes; every other set joined the "
        "lead that held most of its signal."
    ]


def _draws(analysis: Analysis) -> str:
    comparisons: dict[str, list[str]] = {}
    for name, tested in analysis.tested.items():
        test = tested.test
        draws = f"{count(test.n_permutations_, test.null_model)} of the samples"
        draws += " (Langsrud, 2005)" * (test.null_model == "rotation")
        comparisons.setdefault(draws, []).append(name)
    if len(comparisons) == 1:
        return next(iter(comparisons))
    return ", and from ".join(
        f"{draws} for {'; '.join(names)}" for draws, names in comparisons.items()
    )


def _file_names(analysis: Analysis, role: str) -> str:
    paths = (file["path"] for file in analysis.input_files if file["role"] == role)
    return " and ".join(PurePath(path).name for path in paths)


def _number_or_range(numbers: list[int]) -> str:
    least, most = min(numbers), max(numbers)
    return f"{least:,}" if least == most else f"{least:,} to {most:,}"

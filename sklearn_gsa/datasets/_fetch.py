"""The public studies and gene set collections."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
from sklearn.utils import Bunch

from .._gene_sets import GeneSets
from .._inputs.survival import make_survival
from .._support.files import PathLike
from .._support.messages import quote, require
from ..exceptions import InputWarning
from ..io import read_expression, read_gene_sets, read_outcome
from ._download import local_file

_COLLECTIONS = {
    "hallmark": "h.all.v7.0.symbols.gmt",
    "c2": "c2.all.v7.1.symbols.gmt",
    "c2-2005": "c2.symbols.gmt",
}

_MSIGDB_TERMS = """\
MSigDB is reported to be CC BY 4.0, with further terms for its KEGG and BioCarta sets."""

_P53 = """\
p53 status in 50 cancer cell lines: 33 mutant (MUT) and 17 wild type (WT), 10,100 genes.
Values: {values}
Some columns are named after a probe (such as 32385_at) and not after a gene.
Gene sets: the 522 curated sets of the same study. A gene listed twice in a set counts once.
Credit: Subramanian et al., PNAS 102 (2005), 15545-15550.
Terms of use: the repository that holds these files declares CC BY-NC-SA. Whether that covers them,
as they come from the Broad Institute, is not known."""

_BREAST_CANCER = f"""\
158 breast tumours with survival in months (50 deaths), 8,659 genes.
Values: log2. The prefix HS_ is removed from the gene symbols.
clinical: the tumour's identifier, er_level (oestrogen receptor, 0 to 3), time and event.
Gene sets: the 50 Hallmark sets.
Credit: GEO series GSE3143, as prepared by Yasrebi et al., PLoS ONE (2009); MSigDB 7.0, Broad
Institute.
Terms of use: the R package survJamda.data, which holds these files, is under the GPL.
{_MSIGDB_TERMS}"""

_LEUKEMIA = f"""\
Acute leukaemia: 24 lymphoblastic (ALL) and 24 myeloid (AML) samples, {{n_genes:,}} genes.
Values: as published, not logged, and some are negative. The 12,564 probes are collapsed with the
array's CHIP table: a gene is the mean of its probes, and probes without a gene are left out.
Gene sets: the 50 Hallmark sets.
Credit: the example data of GSEA, and MSigDB 7.0, both from the Broad Institute.
Terms of use: not known for the expression data; ask their source before passing them on.
{_MSIGDB_TERMS}"""

_AIRWAY = f"""\
Airway smooth muscle: four cell lines, each with and without dexamethasone, {{n_genes:,}} genes.
Values: raw RNA-seq counts, by Ensembl ID. Translate and normalize them before testing.
samples: dex (control or treated), celltype (the cell line, which pairs the samples) and geo_id.
Gene sets: the 50 Hallmark sets, by symbol.
Credit: Himes et al. (2014), GEO series GSE52778; MSigDB 7.0, Broad Institute.
Terms of use: not known for the counts; ask their source before passing them on.
{_MSIGDB_TERMS}"""

_FIBROBLASTS = f"""\
Fibroblasts: untreated, given TGF-beta or irradiated, in three replicates, {{n_genes:,}} genes.
Values: raw RNA-seq counts, by Ensembl ID. run_study translates and normalizes them.
samples: condition (CTR, TGF or IR), Replicate (1 to 3), Name and Treated.
Gene sets: the 50 Hallmark sets, by symbol.
Credit: ArrayExpress E-MTAB-3101 (PMID 27992856), as prepared by the Sheffield Bioinformatics Core;
MSigDB 7.0, Broad Institute.
Terms of use: the repository that holds the counts and the sample sheet is CC0.
{_MSIGDB_TERMS}"""


def fetch_p53(
    *, normalize: bool = True, data_home: PathLike | None = None, download_if_missing: bool = True
) -> Bunch:
    """Load the p53 study that Efron and Tibshirani analyse, with its 522 gene sets.

    Pass ``positive_class="MUT"`` to `GeneSetTest` for "up" to mean higher in the mutant lines.

    Parameters
    ----------
    normalize : bool, default=True
        Take log2 and give each sample mean 0 and standard deviation 1, which reproduces the
        paper's figures. With False the values are as published.
    data_home : str or path-like, optional
        The folder for the files: by default the environment variable ``SKLEARN_GSA_DATA``, or else
        ``~/.cache/sklearn_gsa``. Files already there are used as they are.
    download_if_missing : bool, default=True
        Download absent files from GitHub and check their checksums. With False, raise an error.

    Returns
    -------
    Bunch
        ``X`` (50 samples by 10,100 genes), ``y`` (``"MUT"`` or ``"WT"``), ``gene_sets``,
        ``files`` (the path of each file read) and ``DESCR`` (with the credit and terms of use).

    Examples
    --------
    >>> from sklearn_gsa.datasets import fetch_p53
    >>> fetch_p53().X.shape  # doctest: +SKIP
    (50, 10100)
    """
    files = _local_files(
        data_home,
        download_if_missing,
        expression="P53_collapsed_symbols.gct",
        outcome="P53.cls",
        gene_sets=_COLLECTIONS["c2-2005"],
    )
    study = _read_study(files)
    values = "as published, not logged."
    if normalize:
        logged = np.log2(study.X)
        study.X = logged.sub(logged.mean(axis=1), axis=0).div(logged.std(axis=1), axis=0)
        values = "log2, then each sample scaled to mean 0 and standard deviation 1."
    study.DESCR = _P53.format(values=values)
    return study


def fetch_breast_cancer(
    *, data_home: PathLike | None = None, download_if_missing: bool = True
) -> Bunch:
    """Load GSE3143, 158 breast tumours with survival, and the Hallmark sets.

    This needs the ``datasets`` extra.

    Parameters
    ----------
    data_home, download_if_missing
        As in `fetch_p53`.

    Returns
    -------
    Bunch
        ``X`` (158 samples by 8,659 genes, log2), ``y`` (as from `make_survival`, in months),
        ``clinical`` (a DataFrame: ``tumour``, ``er_level``, ``time``, ``event``), ``gene_sets``,
        ``files`` and ``DESCR``.

    Examples
    --------
    >>> from sklearn_gsa.datasets import fetch_breast_cancer
    >>> int(fetch_breast_cancer().y["event"].sum())  # doctest: +SKIP
    50
    """
    rdata = require("rdata", "datasets", "fetch_breast_cancer")
    files = _local_files(
        data_home,
        download_if_missing,
        expression="gse3143.rda",
        outcome="gse3143pheno.rda",
        gene_sets=_COLLECTIONS["hallmark"],
    )
    expression = rdata.read_rda(files.expression)["gse3143"]
    patients = rdata.read_rda(files.outcome)["gse3143pheno"]
    X = pd.DataFrame(
        expression.to_numpy(dtype=float),
        index=[str(sample) for sample in expression.index],
        columns=[str(gene).removeprefix("HS_") for gene in expression.columns],
    )
    # The two files share no identifier: their rows pair by position.
    clinical = pd.DataFrame(
        {
            "tumour": patients["TTBNO"].tolist(),
            "er_level": patients["ERlev"].to_numpy(dtype=int),
            "time": patients["Survival_Time(months)"].to_numpy(dtype=float),
            "event": patients["Status(0=alive,1=dead)"].to_numpy(dtype=bool),
        },
        index=X.index,
    )
    with _known_quirks():
        gene_sets = read_gene_sets(files.gene_sets)
    y = make_survival(clinical["time"], clinical["event"])
    return Bunch(
        X=X, y=y, clinical=clinical, gene_sets=gene_sets, files=files, DESCR=_BREAST_CANCER
    )


def fetch_leukemia(*, data_home: PathLike | None = None, download_if_missing: bool = True) -> Bunch:
    """Load 48 leukaemia samples of two types, collapsed to genes, and the Hallmark sets.

    Parameters
    ----------
    data_home, download_if_missing
        As in `fetch_p53`.

    Returns
    -------
    Bunch
        ``X`` (samples by genes, not logged), ``y`` (``"ALL"`` or ``"AML"``), ``gene_sets``,
        ``files`` and ``DESCR``.

    Examples
    --------
    >>> from sklearn_gsa.datasets import fetch_leukemia
    >>> sorted(set(fetch_leukemia().y))  # doctest: +SKIP
    ['ALL', 'AML']
    """
    files = _local_files(
        data_home,
        download_if_missing,
        expression="Leukemia_hgu95av2.gct",
        chip="Human_AFFY_HG_U95_MSigDB_7_0_final.chip",
        outcome="Leukemia.cls",
        gene_sets=_COLLECTIONS["hallmark"],
    )
    study = _read_study(files)
    study.DESCR = _LEUKEMIA.format(n_genes=study.X.shape[1])
    return study


def fetch_airway(*, data_home: PathLike | None = None, download_if_missing: bool = True) -> Bunch:
    """Load RNA-seq counts of four airway cell lines, with and without dexamethasone.

    Parameters
    ----------
    data_home, download_if_missing
        As in `fetch_p53`.

    Returns
    -------
    Bunch
        ``X`` (raw counts, 8 samples by Ensembl IDs), ``y`` (``"control"`` or ``"treated"``),
        ``blocks`` (the cell line), ``samples`` (the whole sample sheet), ``gene_sets`` (Hallmark,
        by symbol), ``files`` and ``DESCR``.

    Examples
    --------
    >>> from sklearn_gsa.datasets import fetch_airway
    >>> fetch_airway().blocks.nunique()  # doctest: +SKIP
    4
    """
    files = _local_files(
        data_home,
        download_if_missing,
        expression="airway_rawcounts.csv",
        outcome="airway_metadata.csv",
        gene_sets=_COLLECTIONS["hallmark"],
    )
    samples = pd.read_csv(files.outcome, index_col="id")
    return _counted_study(files, samples, "dex", "celltype", _AIRWAY)


def fetch_fibroblasts(
    *, data_home: PathLike | None = None, download_if_missing: bool = True
) -> Bunch:
    """Load RNA-seq counts of fibroblasts that were untreated, given TGF-β or irradiated.

    Parameters
    ----------
    data_home, download_if_missing
        As in `fetch_p53`.

    Returns
    -------
    Bunch
        ``X`` (raw counts, 9 samples by Ensembl IDs), ``y`` (``"CTR"``, ``"TGF"`` or ``"IR"``),
        ``blocks`` (the replicate), ``samples`` (the whole sample sheet), ``gene_sets`` (Hallmark,
        by symbol), ``files`` and ``DESCR``.

    Examples
    --------
    >>> from sklearn_gsa.datasets import fetch_fibroblasts
    >>> sorted(set(fetch_fibroblasts().y))  # doctest: +SKIP
    ['CTR', 'IR', 'TGF']
    """
    files = _local_files(
        data_home,
        download_if_missing,
        expression="raw_counts_matrix.tsv",
        outcome="sampleInfo_corrected.txt",
        gene_sets=_COLLECTIONS["hallmark"],
    )
    # R put an X before each name of the counts' header.
    samples = pd.read_table(files.outcome, index_col="Run").rename(index="X{}".format)
    return _counted_study(files, samples, "condition", "Replicate", _FIBROBLASTS)


def fetch_gene_sets(
    name: str, *, data_home: PathLike | None = None, download_if_missing: bool = True
) -> GeneSets:
    """Load a collection of human gene sets, by gene symbol, from the Broad Institute's MSigDB.

    These are fixed, older releases; `fetch_msigdb` has the current ones and the terms of use. For
    ``"c2-2005"`` the terms are those in the ``DESCR`` of `fetch_p53`.

    Parameters
    ----------
    name : {"hallmark", "c2", "c2-2005"}
        The 50 Hallmark sets of MSigDB 7.0; the 5,529 curated sets of MSigDB 7.1; or the 522
        curated sets of Subramanian et al. (2005), which Efron and Tibshirani use.
    data_home, download_if_missing
        As in `fetch_p53`.

    Returns
    -------
    GeneSets

    Examples
    --------
    >>> from sklearn_gsa.datasets import fetch_gene_sets
    >>> len(fetch_gene_sets("hallmark"))  # doctest: +SKIP
    50
    """
    if name not in _COLLECTIONS:
        raise ValueError(
            f"name must be one of {tuple(_COLLECTIONS)}, not {quote(name)}. For another "
            "collection, use fetch_msigdb, or download its file and use read_gene_sets."
        )
    path = local_file(_COLLECTIONS[name], data_home, download_if_missing)
    with _known_quirks():
        return read_gene_sets(path)


def _local_files(data_home: PathLike | None, download: bool, **names: str) -> Bunch:
    paths: dict[str, Path] = {role: local_file(names[role], data_home, download) for role in names}
    return Bunch(**paths)


def _read_study(files: Bunch) -> Bunch:
    with _known_quirks():
        X = read_expression(files.expression, chip=files.get("chip"))
        y = read_outcome(files.outcome).set_axis(X.index)
        return Bunch(X=X, y=y, gene_sets=read_gene_sets(files.gene_sets), files=files)


def _counted_study(
    files: Bunch, samples: pd.DataFrame, outcome: str, blocks: str, description: str
) -> Bunch:
    with _known_quirks():
        X = read_expression(files.expression)
        gene_sets = read_gene_sets(files.gene_sets)
    samples = samples.loc[X.index]
    return Bunch(
        X=X,
        y=samples[outcome],
        blocks=samples[blocks],
        samples=samples,
        gene_sets=gene_sets,
        files=files,
        DESCR=description.format(n_genes=X.shape[1]),
    )


@contextmanager
def _known_quirks() -> Iterator[None]:
    """Hide what the readers say of these fixed files: the caller cannot mend it, DESCR has it."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        yield

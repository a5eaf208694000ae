"""A small study as each program would save it, with a file for each sample, or as 10x's cells."""

import gzip

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

COUNTS = pd.DataFrame(
    [[10.0, 0, 30], [20, 40, 0], [8, 6, 4]],
    pd.Index(["ctl1", "ctl2", "drug.1"], name="sample"),
    pd.Index(["A", "B", "C"], name="gene"),
    float,
)
HTSEQ_END = "__no_feature\t9\n__ambiguous\t9\n__alignment_not_unique\t9\n"
STAR_START = "".join(f"N_{why}\t99\t999\t9\n" for why in ("unmapped", "multimapping", "noFeature"))
GDC_START = (
    "# gene-model: GENCODE v36\ngene_id\tgene_name\tgene_type\tunstranded\tstranded_first\t"
    "stranded_second\ttpm_unstranded\tfpkm_unstranded\tfpkm_uq_unstranded\n"
    "N_unmapped\t\t\t9\t9\t9\t\t\t\nN_ambiguous\t\t\t9\t9\t9\n"
)
#: A file's name, its start, each gene's line, and its end.
PROGRAMS = {
    "HTSeq": ("{}.counts", "", "{gene}\t{n}", HTSEQ_END),
    "HTSeq with names": (
        "{}_htseq_counts.txt.gz",
        "",
        "{gene}\tof {gene}\t{n}",
        "__ambiguous\t\t9\n",
    ),
    "old HTSeq": ("{}/counts.txt", "", "{gene}\t{n}", "no_feature\t9\nalignment_not_unique\t9\n"),
    "STAR": ("{}ReadsPerGene.out.tab", STAR_START, "{gene}\t{n}\t{half}\t{half}", ""),
    "reverse STAR": ("{}/ReadsPerGene.out.tab", STAR_START, "{gene}\t7\t1\t{n}", ""),
    "forward STAR": ("{}_ReadsPerGene.out.tab", STAR_START, "{gene}\t7\t{n}\t1", ""),
    "GDC": ("{}.tsv", GDC_START, "{gene}\tof {gene}\tcoding\t{n}\t{half}\t{half}\t.5\t.5\t.5", ""),
    "salmon": (
        "{}/salmon/quant.sf",
        "Name\tLength\tEffectiveLength\tTPM\tNumReads\n",
        "{gene}\t900\t750.125\t{half}.000000\t{n}.000",
        "",
    ),
    "kallisto": (
        "{}/abundance.tsv",
        "target_id\tlength\teff_length\test_counts\ttpm\n",
        "{gene}\t900\t750.5\t{n}\t0.5",
        "",
    ),
    "RSEM": (
        "{}.genes.results",
        "gene_id\ttranscript_id(s)\tlength\teffective_length\texpected_count\tTPM\tFPKM\n",
        "{gene}\tT1,T2\t900.00\t750.50\t{n}.00\t0.50\t0.25",
        "",
    ),
    "featureCounts": (
        "{}.featureCounts.txt",
        '# Program:featureCounts v2.0.1; Command:"featureCounts" "-a" "a.gtf"\n'
        "Geneid\tChr\tStart\tEnd\tStrand\tLength\tgene_name\tAligned.out.bam\n",
        "{gene}\t1;1\t5;50\t9;90\t+;+\t46\tof {gene}\t{n}",
        "",
    ),
    "StringTie": (
        "{}.gene.abundance.txt",
        "Gene ID\tGene Name\tReference\tStrand\tStart\tEnd\tCoverage\tFPKM\tTPM\n",
        "{gene}\t-\t1\t+\t5\t90\t0.5\t0.25\t{n}.0",
        "",
    ),
    "two columns": ("{}.txt", "", "{gene}\t{n}", ""),
    "two headed columns": ("{}.csv", "gene,count\n", "{gene},{n}", ""),
}


def save(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(gzip.compress(text.encode()) if path.suffix == ".gz" else text.encode())
    return path


def save_samples(folder, program, counts=COUNTS, name=None):
    usual_name, start, line, end = PROGRAMS[program]
    for sample, row in counts.astype(int).iterrows():
        lines = (line.format(gene=gene, n=n, half=n // 2) + "\n" for gene, n in row.items())
        save(folder / (name or usual_name).format(sample), start + "".join(lines) + end)
    return folder


def save_cells(folder, counts=COUNTS, name="{}", kinds=None, features="features"):
    """Without `kinds`, the features have two columns, as before Cell Ranger 3."""
    entries = [
        f"{j} {i} {n:g}\n"
        for i, row in enumerate(counts.to_numpy(), 1)
        for j, n in enumerate(row, 1)
        if n
    ]
    sizes = f"{counts.shape[1]} {len(counts)} {len(entries)}\n"
    banner = "%%MatrixMarket matrix coordinate integer general\n%metadata_json: {}\n"
    ends = [f"\t{kind}" for kind in kinds] if kinds else [""] * counts.shape[1]
    listed = (f"ID{j}\t{gene}{ends[j]}\n" for j, gene in enumerate(counts))
    save(folder / name.format("matrix.mtx"), banner + sizes + "".join(entries))
    save(folder / name.format(f"{features}.tsv"), "".join(listed))
    save(folder / name.format("barcodes.tsv"), "\n".join(counts.index) + "\n")
    return folder


def save_h5(path, groups, features):
    counts = sparse.csc_matrix(COUNTS.T.to_numpy(np.int32))
    with pytest.importorskip("h5py").File(path, "w") as file:
        for name in groups:
            group = file.create_group(name)
            group.update(data=counts.data, indices=counts.indices, indptr=counts.indptr)
            group.update(shape=counts.shape, barcodes=np.array(COUNTS.index, "S"))
            group.update({key: np.array(texts, "S") for key, texts in features.items()})
    return path

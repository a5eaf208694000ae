import doctest

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from sklearn_gsa import datasets


@pytest.fixture
def _public_data(data_dir, monkeypatch):
    monkeypatch.setenv("SKLEARN_GSA_DATA", str(data_dir))


@pytest.mark.usefixtures("_public_data")
class TestPublicData:
    def test_p53(self):
        published, normalized = datasets.fetch_p53(normalize=False), datasets.fetch_p53()
        assert published.X.loc["786-0", "TACC2"] == 46.05
        logged = np.log2(published.X.loc["MCF7"])
        assert_allclose(normalized.X.loc["MCF7"], (logged - logged.mean()) / logged.std())
        assert normalized.y.index.equals(normalized.X.index)
        assert normalized.y.value_counts().to_dict() == {"MUT": 33, "WT": 17}
        measured = normalized.gene_sets.filter(genes=normalized.X.columns)
        assert (len(measured), len(measured.to_frame())) == (522, 15_059)
        assert "Subramanian" in normalized.DESCR
        assert "CC BY-NC-SA" in normalized.DESCR

    def test_breast_cancer(self):
        study = datasets.fetch_breast_cancer()
        assert study.X.shape == (158, 8659)
        assert "GPL" in study.DESCR
        assert study.clinical.index.equals(study.X.index)
        assert sorted(set(study.clinical["er_level"])) == [0, 1, 2, 3]
        assert (study.y["time"] == study.clinical["time"]).all()
        # Known marks of the receptor lead the 8,659 genes only if the two files are paired rightly.
        leading = study.X.corrwith(study.clinical["er_level"]).nlargest(86).index
        assert {"GATA3", "TFF1"} <= set(leading)

    def test_leukemia_gene_is_the_mean_of_its_probes(self):
        study = datasets.fetch_leukemia()
        probes = pd.read_csv(study.files.expression, sep="\t", skiprows=2, index_col=0)
        chip = pd.read_csv(study.files.chip, sep="\t", index_col=0)
        own = chip.index[chip["Gene Symbol"] == "TP53"].unique().intersection(probes.index)
        assert len(own) > 1
        assert_allclose(study.X["TP53"], probes.loc[own, study.X.index].mean())
        assert list(study.y) == [sample[:3] for sample in study.X.index]

    def test_airway(self):
        study = datasets.fetch_airway()
        assert study.X.loc["SRR1039509", "ENSG00000000003"] == 448
        assert study.y.index.equals(study.X.index)
        assert (pd.crosstab(study.blocks, study.y) == 1).all(axis=None)
        assert "Terms of use" in study.DESCR

    def test_fibroblasts(self):
        study = datasets.fetch_fibroblasts()
        assert study.X.loc["X2_TGF_BC_4", "ENSG00000000003"] == 1547
        assert all(f"_{condition}_" in name for name, condition in study.y.items())
        assert (pd.crosstab(study.blocks, study.y) == 1).all(axis=None)
        assert "Terms of use" in study.DESCR

    def test_gene_names_come_with_their_terms(self):
        assert "CC0" in datasets.fetch_gene_names().DESCR

    @pytest.mark.parametrize(("name", "size"), [("hallmark", 50), ("c2", 5529), ("c2-2005", 522)])
    def test_collections(self, name, size):
        assert len(datasets.fetch_gene_sets(name)) == size

    # The examples of those two need files that the folder lacks: see test_go_and_enrichr.py.
    @pytest.mark.parametrize(
        "name",
        [n for n in datasets.__all__ if "fetch" in n and n not in ("fetch_go", "fetch_enrichr")],
    )
    def test_docstring_example_that_doctest_skips_to_stay_off_the_network(self, name):
        text = getattr(datasets, name).__doc__.replace("# doctest: +SKIP", "")
        example = doctest.DocTestParser().get_doctest(text, {}, name, None, None)
        assert tuple(doctest.DocTestRunner().run(example)) == (0, 2)


def test_unknown_collection_lists_the_known():
    with pytest.raises(ValueError, match=r"'hallmark'.*not 'kegg'"):
        datasets.fetch_gene_sets("kegg")

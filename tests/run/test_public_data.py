import warnings

import pandas as pd

from sklearn_gsa import datasets, run_study, translate_genes
from tests.run.conftest import called, run_with_warnings


def test_the_guides_findings_hold_for_ten_seeds(public_data):
    study, design = datasets.fetch_fibroblasts(), {"compare": "condition", "blocks": "Replicate"}
    # This sheet has a lab's usual slips of case and spaces.
    files = study.files.expression, public_data / "sampleInfo.csv", study.files.gene_sets
    of_files, (warning,) = run_with_warnings(*files, **design)
    assert "differ only in case" in warning

    with warnings.catch_warnings(action="ignore"):
        names = datasets.fetch_gene_names()
        X, sets = translate_genes(study.X, names), translate_genes(study.gene_sets, names)
    for seed in range(10):
        results = run_study(X, study.samples, sets, **design, random_state=seed)
        drivers = results.table.loc["IR vs CTR", "driver_genes"][:2]
        assert all({"MKI67", "BIRC5"} <= set(genes) for genes in drivers)
        if seed == 0:
            pd.testing.assert_frame_equal(results.table, of_files.table)
        assert called(results, "TGF vs CTR") == {"HALLMARK_EPITHELIAL_MESENCHYMAL_TRANSITION": "up"}
        assert called(results, "IR vs CTR") == dict.fromkeys(
            ["HALLMARK_G2M_CHECKPOINT", "HALLMARK_E2F_TARGETS"], "down"
        )


def test_the_true_set_is_called_in_small_experiments(data_dir):
    index = pd.read_csv(data_dir / "experiments" / "index.csv").query("kind == 'truth'")
    sets, n_called = datasets.fetch_gene_sets("hallmark", data_home=data_dir), 0
    for study in index.itertuples():
        folder = data_dir / "experiments" / study.name
        X = pd.read_table(folder / "expression.tsv.gz", index_col=0, keep_default_na=False).T
        blocks = None if pd.isna(study.blocks) else study.blocks
        results = run_study(
            X, folder / "samples.csv", sets, compare="group", blocks=blocks, offline=True
        )
        table = results.table.droplevel(0).query("q_value <= 0.1")
        found = table.index + table["direction"].map({"up": "+", "down": "-"})
        n_called += found.isin(study.true_sets.split(";")).any()
    assert n_called >= 14

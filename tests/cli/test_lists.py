import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from sklearn_gsa import RankedSetTest, overrepresentation
from sklearn_gsa.preprocessing import CountNormalizer

pytestmark = pytest.mark.filterwarnings("ignore:The reference has only 16 samples")
RANK = "rank de.csv --sets sets.gmt --permutations 500 --jobs 1"
ENRICH = "enrich hits.txt --sets sets.gmt"
HITS = [f"G{i}" for i in (0, 1, 2, 3, 4, 5, 6, 30)]


@pytest.fixture
def table(study):
    """The study's t-tests as R would save them, its hits, and a table of other names."""
    t, p = stats.ttest_ind(study.X[::2], study.X[1::2])
    table = pd.DataFrame({"logFC": t / 2, "t": t, "P.Value": p}, list(study.X.columns))
    table.to_csv("de.csv")
    Path("hits.txt").write_text("\n".join(HITS))
    names = pd.DataFrame({"ensembl_gene_id": table.index.map(ensembl), "symbol": table.index})
    names.to_csv("names.csv", index=False)
    return table


@pytest.fixture
def without_plots(monkeypatch, without_report):
    monkeypatch.setattr("sklearn_gsa._report._overrepresentation.draw", lambda *_: "")


def ensembl(gene):
    return f"ENSG{int(gene[1:]):011}"


def assert_results(expected):
    written = pd.read_table("gsa_results/results.tsv", index_col=0)
    assert list(written.index) == list(expected.index)
    assert list(written) == list(expected)
    assert_allclose(written[["p_value", "q_value"]], expected[["p_value", "q_value"]])
    return written


def ranked(study, scores, reference=None):
    return RankedSetTest(study.sets, reference, n_permutations=500, random_state=0).fit(scores)


def test_rank_gives_the_estimators_results_and_says_what_it_chose(study, table, run):
    done = run(RANK)
    assert done.status == 0
    assert_results(ranked(study, table["t"]).results_)
    assert "test statistic 't'. To choose, pass --name-column and --score-column" in done.err
    for text in (done.out, Path("gsa_results/report.html").read_text(encoding="utf-8")):
        assert "liberal" in text
        assert "--reference" in text
    record = json.loads(Path("gsa_results/run.json").read_text())
    assert record["ranked_by"] == "t"
    assert [file["role"] for file in record["inputs"]] == ["ranking", "sets"]


def test_rank_pools(study, table, run, without_plots):
    assert run(f"{RANK} --pool").status == 0
    assert_results(ranked(study, table["t"]).set_params(pool=True).fit(table["t"]).results_)


def test_rank_translates_the_ranking_and_prepares_the_reference(study, table, run, without_plots):
    table.rename(ensembl).to_csv("de.csv")
    counts = (2**study.X).round()
    counts.rename(columns=ensembl).T.to_csv("counts.csv")
    options = "--reference counts.csv --normalize-counts --translate names.csv"
    assert run(f"{RANK} {options} --translation-report report.tsv").status == 0
    reference = CountNormalizer().set_output(transform="pandas").fit_transform(counts)
    assert_results(ranked(study, table["t"], reference).results_)
    assert set(pd.read_table("report.tsv")["side"]) == {"ranking", "sets", "reference"}
    record = json.loads(Path("gsa_results/run.json").read_text())
    assert record["reference_samples"] == list(study.X.index)


def test_the_reference_has_options_of_its_own(study, table, run, without_plots):
    pd.concat([study.X.T, study.X.T[:1] * 0]).to_csv("twice.csv")
    done = run(f"{RANK} --reference twice.csv --duplicates strongest")
    assert "the rule 'mean'; choose another with --reference-duplicates" in done.err
    assert run(f"{RANK} --reference twice.csv --reference-duplicates first").status == 0
    assert_results(ranked(study, table["t"], study.X).results_)


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        (f"{RANK} --log2", 2, "--log2 is about the reference"),
        (f"{RANK} --score-column t --p-column P.Value", 2, "Give either"),
        (f"{RANK} --score-column P.Value", 1, "pass --unsigned"),
        (f"{RANK} --reference de.csv", 1, "table of differential expression"),
        ("rank hits.txt --sets sets.gmt", 1, "goes to sklearn-gsa enrich"),
        ("rank x.tsv --sets sets.gmt", 1, "sklearn-gsa test"),
        ("score de.csv --sets sets.gmt", 1, "use sklearn-gsa rank."),
        (ENRICH, 2, "required: --background"),
        (f"{ENRICH} --background de.csv --fdr 5", 1, "--fdr must lie"),
        (f"{ENRICH} --background de.csv --background-name-column a", 1, "for --background-name-c"),
        ("enrich de.csv --background de.csv --sets sets.gmt", 1, "use sklearn-gsa rank"),
    ],
)
def test_a_mistake_is_named_in_the_commands_words(table, run, line, status, message):
    done = run(line)
    assert (done.status, message in done.err) == (status, True), done.err
    assert not Path("gsa_results").exists()


def test_enrich_writes_a_table_a_report_and_a_record(study, table, run):
    awkward = "=<b>1</b>"
    sets = study.sets | {awkward: [awkward, *study.sets["set0"]]}
    sets.to_gmt("sets.gmt")
    Path("hits.txt").write_text("\n".join([*HITS, awkward, "outside"]))
    Path("all.txt").write_text("\n".join([*table.index, awkward]))
    done = run(f"{ENRICH} --background all.txt")
    assert "Left out 1 of the list's 10 genes" in done.err
    assert "2 of 6 sets over-represented at FDR 0.1" in done.out

    expected = overrepresentation([*HITS, awkward], sets, background=[*table.index, awkward])
    written = assert_results(expected.rename({awkward: f"'{awkward}"}))
    assert written["genes"].iloc[0] == ",".join([f"'{awkward}", *HITS[:-1]])
    page = Path("gsa_results/report.html").read_text(encoding="utf-8")
    assert "=&lt;b&gt;1" in page
    assert awkward not in page
    assert json.loads(Path("gsa_results/run.json").read_text())["genes_left_out"] == ["outside"]


@pytest.mark.parametrize(
    "text",
    [
        "gene\n" + "\n".join(HITS),
        ", ".join(HITS),
        " ".join(HITS),
        ", ".join(HITS[:3]) + ",\n" + ", ".join(HITS[3:]),
        '"","x"\n' + "\n".join(f'"{i + 1}","{gene}"' for i, gene in enumerate(HITS)),
        "\n".join(f"{ensembl(gene)}\t{gene}" for gene in HITS),
        "id,symbol,padj\n" + "\n".join(f"{ensembl(gene)},{gene},0.01" for gene in HITS),
    ],
)
def test_enrich_reads_a_list_in_any_layout(study, table, run, without_plots, text):
    Path("hits.txt").write_text(text)
    done = run(f"{ENRICH} --background x.tsv")
    assert (done.status, "Left out" in done.err) == (0, False), done.err
    assert_results(overrepresentation(HITS, study.sets, background=table.index))


def test_enrich_translates_the_list_and_the_background(study, table, run, without_plots):
    table.rename(ensembl).to_csv("de.csv")
    Path("hits.txt").write_text("\n".join(map(ensembl, HITS)))
    assert "--translate human" in run(f"{ENRICH} --background de.csv").err
    assert run(f"{ENRICH} --background de.csv --translate names.csv").status == 0
    assert_results(overrepresentation(HITS, study.sets, background=table.index))


def test_a_real_limma_table_goes_to_a_report(data_dir, run, tmp_path):
    table, sets = data_dir / "ttop_KOvsWT.csv", data_dir / "h.all.v7.0.symbols.gmt"
    done = run(f"rank {table} --sets {sets} --out {tmp_path} --jobs 1")
    assert "11,093 genes, ranked by 't'" in done.out
    assert done.err.count("warning:") == 1
    results = pd.read_table(tmp_path / "results.tsv", index_col=0)
    t = pd.read_csv(table, index_col=0)["t"]
    assert (np.sign(t[results["driver_genes"].iloc[0].split(",")]) == 1).all()
    assert results["direction"].iloc[0] == "up"
    assert "HALLMARK_" in (tmp_path / "report.html").read_text(encoding="utf-8")

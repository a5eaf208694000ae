"""``sklearn-gsa demo``."""

from argparse import Namespace

from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from .._significance import GeneSetTest
from .._transformer import GeneSetTransformer
from ..datasets import make_study
from ._console import Console


def run(options: Namespace, console: Console) -> None:
    """Simulate a study, test its sets, and predict its outcome from them."""
    study = make_study(random_state=options.seed)
    n_samples, n_genes = study.X.shape
    print(
        f"Simulated {n_samples} samples, {n_genes:,} genes and {len(study.gene_sets)} gene sets.\n"
        f"The sets that truly changed: {', '.join(study.changed)}.\n",
        flush=True,
    )
    test = GeneSetTest(study.gene_sets, n_jobs=-1, random_state=options.seed)
    print(test.fit(study.X, study.y).summary(), flush=True)

    model = make_pipeline(
        GeneSetTransformer(study.gene_sets), StandardScaler(), LogisticRegression()
    )
    auc = cross_val_score(model, study.X, study.y, cv=5, scoring="roc_auc")
    print(
        "\nPredicting the class from the sets' scores, by logistic regression:\n"
        f"cross-validated AUC {auc.mean():.2f} (5 folds, {auc.min():.2f} to {auc.max():.2f}; "
        "0.5 is chance).\n\nFor your own files, see: sklearn-gsa run --help"
    )

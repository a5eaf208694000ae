"""Record a release: python -m tests.release.make_fixtures FOLDER.

Run it with that release installed in place of this checkout's package, and with the oldest allowed
dependencies, whose pickles the newer ones can read.
"""

import gzip
import json
import pickle
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np

from sklearn_gsa import GeneSets
from tests.release import programs
from tests.studies import small_study


def write_inputs(folder):
    X, sheet, sets = small_study(n=24)
    X.loc[sheet["group"] == "b", sets["set0"]] += 1
    np.exp2(X + 8).round().astype(int).T.to_csv(folder / "counts.csv", index_label="gene")
    sheet.round(3).to_csv(folder / "samples.csv", index_label="sample")
    GeneSets(sets, {"set0": "Higher in b, über 1 SD"}).to_gmt(folder / "sets.gmt")
    return sets


def write_json(entries, path):
    lines = (f"{json.dumps(name)}: {json.dumps(entry)}" for name, entry in entries.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def main(folder):
    folder.mkdir(exist_ok=True)
    values = {"sets": write_inputs(folder)}
    study = programs.Study(folder)
    for name, model in programs.fit_all(study).items():
        (folder / f"{name}.pkl.gz").write_bytes(gzip.compress(pickle.dumps(model), mtime=0))
        values[name] = programs.values_of(name, model, study)
    write_json(values, folder / "values.json")
    write_json(programs.signatures(), folder / "signatures.json")
    write_json(programs.command_options(), folder / "options.json")
    with tempfile.TemporaryDirectory() as out:
        programs.run_commands(folder, Path(out))
        for table in ("results.tsv", "scores.tsv"):
            shutil.copy(Path(out, table), folder)


if __name__ == "__main__":
    main(Path(sys.argv[1]))

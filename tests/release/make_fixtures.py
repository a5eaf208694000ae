"""Record a release: python -m tests.release.make_fixtures FOLDER.

Run it with that release installed in place of this checkout's package, and with the oldest allowed
dependencies, whose pickles the newer ones can read. Then add the folder to test_release.RELEASES.
"""

import gzip
import json
import pickle
import shutil
import sys
import tempfile
from pathlib import Path

from tests.release import calls, commands, interface
from tests.release.inputs import write_inputs
from tests.release.programs import PROGRAMS
from tests.release.study import Study


def write_json(entries, path):
    lines = (f"{json.dumps(name)}: {json.dumps(entry)}" for name, entry in entries.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def main(folder):
    folder.mkdir(exist_ok=True)
    values = {"sets": write_inputs(folder)}
    study = Study(folder)
    for name, program in PROGRAMS.items():
        model = program.fit(study)
        (folder / f"{name}.pkl.gz").write_bytes(gzip.compress(pickle.dumps(model), mtime=0))
        values[name] = program.values(model, study)
    write_json(values, folder / "values.json")
    write_json({name: calls.call(name, study) for name in calls.CALLS}, folder / "calls.json")
    write_json(interface.signatures(), folder / "signatures.json")
    write_json(interface.command_options(), folder / "options.json")
    for name in commands.COMMANDS:
        with tempfile.TemporaryDirectory() as out:
            shutil.copyfile(commands.run(name, folder, Path(out)), folder / f"{name}.tsv")


if __name__ == "__main__":
    main(Path(sys.argv[1]))

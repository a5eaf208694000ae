"""Running a command, and turning what goes wrong into a message and an exit status."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from ._console import Console
from ._parser import parse


def main(argv: Sequence[str] | None = None) -> int:
    """Run the ``sklearn-gsa`` command.

    Parameters
    ----------
    argv : sequence of str, optional
        The arguments after the program's name. By default those of this process.

    Returns
    -------
    int
        The exit status: 0 on success, 1 for a problem with the input or output, 2 for wrong
        usage, 130 after Ctrl-C.

    Examples
    --------
    >>> from sklearn_gsa.cli import main
    >>> main(["--version"])  # doctest: +ELLIPSIS
    sklearn-gsa ...
    0
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # Not every console can show every name.
    console = Console()
    try:
        options = parse(list(sys.argv[1:] if argv is None else argv))
        # Imported only now, so that --help and usage errors do not wait for NumPy.
        command = import_module(f"._{options.command}", __package__)
        with console.showing_warnings():
            command.run(options, console)
        sys.stdout.flush()
    except SystemExit as stop:
        return int(stop.code or 0)
    except KeyboardInterrupt:
        print("\nStopped.", file=sys.stderr)
        return 130
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Python would complain when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except MemoryError:
        console.error("Out of memory. Use fewer samples or genes, or a machine with more.")
        return 1
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        console.error(f"{place}{error.strerror}." if error.strerror else str(error))
        return 1
    except (ValueError, ImportError) as error:
        console.error(str(error), error)
        return 1
    return 0

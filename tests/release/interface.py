"""The public signatures and the command's options, as plain data."""

import argparse
import inspect
from importlib import import_module
from unittest import mock

from sklearn_gsa.cli import main

MODULES = "analysis cli datasets exceptions io plots preprocessing survival".split()  # noqa: SIM905


def signatures():
    """Map each public name to its parameters' names, kinds and defaults; None if it has none."""
    found = {}
    for path in ["sklearn_gsa", *(f"sklearn_gsa.{name}" for name in MODULES)]:
        module = import_module(path)
        for name in module.__all__:
            item = getattr(module, name)
            found[f"{path}.{name}"] = _parameters(item)
            for attribute in vars(item) if inspect.isclass(item) else []:
                # scikit-learn adds the set_..._request methods.
                if not (attribute.startswith("_") or attribute.endswith("_request")):
                    found[f"{path}.{name}.{attribute}"] = _parameters(getattr(item, attribute))
    return found


def _parameters(item):
    is_estimator = inspect.isclass(item) and not issubclass(item, Warning)
    if not (is_estimator or inspect.isfunction(item)):
        return None
    return [
        [name, parameter.kind.name, _default(parameter)]
        for name, parameter in inspect.signature(item).parameters.items()
    ]


def _default(parameter):
    return "required" if parameter.default is parameter.empty else repr(parameter.default)


def command_options():
    """Map each command and option to how it is parsed."""
    with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
        parse.side_effect = SystemExit
        main(["--help"])
    commands = parse.call_args.args[0]._subparsers._group_actions[0].choices
    return {
        f"{command} {option}": {
            "default": action.default,
            "nargs": action.nargs,
            "required": action.required,
            "choices": action.choices and list(action.choices),
        }
        for command, parser in commands.items()
        for action in parser._actions
        for option in action.option_strings or [action.dest]
    }

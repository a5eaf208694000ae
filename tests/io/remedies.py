"""Following a reader's advice."""

import warnings


def said(read, **arguments):
    """Call a reader. Return what it read, or None after an error, and all its messages."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result, errors = read(**arguments), []
        except (ValueError, TypeError, OSError) as error:
            result, errors = None, [str(error)]
    return result, [*(str(warning.message) for warning in caught), *errors]


def follow(read, complaint, **remedy):
    """Check that `read()` complains and names the remedy, and return what the remedy reads."""
    _, messages = said(read)
    advice = [message for message in messages if complaint in message]
    assert advice, messages
    for argument in remedy:
        assert f"{argument}=" in advice[0]
    result, messages = said(read, **remedy)
    assert result is not None, messages
    assert not any(complaint in message for message in messages), messages
    return result

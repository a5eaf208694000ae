"""From a study's files or tables to the estimators' arguments, for Python and every command."""

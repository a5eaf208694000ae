"""Named tables to arrays: gene sets, matching, expression, outcome and design."""

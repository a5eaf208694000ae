"""The computation, on arrays alone. Nothing here imports pandas, scikit-learn or a sibling."""

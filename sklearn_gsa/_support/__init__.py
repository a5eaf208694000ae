"""Small helpers that know nothing of genes: messages, files, progress and cloning."""

"""Small helpers: messages, files, progress, weights, cloning and saving."""

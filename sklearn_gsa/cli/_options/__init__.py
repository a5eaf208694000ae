"""The commands' options, a file for each subject. Nothing here imports anything slow."""

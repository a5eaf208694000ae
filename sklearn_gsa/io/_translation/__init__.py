"""Gene names of one kind to another."""

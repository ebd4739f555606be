"""What every other package uses: errors, the version, and helpers for names and for text."""

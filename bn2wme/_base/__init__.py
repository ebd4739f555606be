"""What every other package uses: errors, notes, the version, and helpers for names and text."""

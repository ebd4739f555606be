"""Results as text, data files and pages."""

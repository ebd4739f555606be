"""The words for true and false, which the matching of evidence and noisy-OR nodes both know."""

# Each pair is the word for true and then the word for false, as folded text.
TRUTH_WORDS = (("true", "false"), ("t", "f"), ("yes", "no"), ("y", "n"), ("on", "off"))

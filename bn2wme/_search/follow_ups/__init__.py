"""Follow-up queries about an answer: ties, reasons, conflicts and what to observe next."""

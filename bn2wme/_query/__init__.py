"""What a user asks of a network: the evidence and the options, checked and put as indices."""

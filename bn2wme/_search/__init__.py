"""Answering a query: the network is encoded as a formula, and the engine searches that."""

"""The fast path. Nothing in here is mathematics: each function says which plain line it equals."""

"""Games from files, from tables, and from the proof of a PoA."""

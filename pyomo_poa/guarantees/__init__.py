"""The guarantee for all games with a basis: evaluating, designing and comparing mechanisms."""

"""The loops over a game's allocations: best response, learning, enumeration and the Lagrangian bound."""

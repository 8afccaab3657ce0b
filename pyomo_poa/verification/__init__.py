"""`verify`: it hands a result to the checker for its kind."""

"""What every solver starts from: problems, concepts of play, bases, mechanisms and certificates. No Pyomo."""

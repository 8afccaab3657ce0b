"""What the files in models/ share: their data, scaling, and the table of programs."""

"""What stands between the files in models/ and the rest of the package.

program_table.py lists the programs, and building.py makes their instances. The modules *_data.py turn a
problem or a game into a model's data, and *_params.py read one that came through Pyomo. The modules
*variables.py and row_sets.py say what a model's variables and rows mean.
"""

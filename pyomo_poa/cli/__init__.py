"""The command line. Each command reads its options, calls one function of the library, and prints.

A command names the options that it has to read or act on. Its `**settings` go to that function as they are.
"""

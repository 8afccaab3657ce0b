"""Text, JSON, tables and .dat files, in and out. It knows nothing of problems or games."""

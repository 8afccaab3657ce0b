"""The paper's figures and tables, beside its published numbers."""

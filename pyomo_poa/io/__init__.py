"""Readers and writers: bytes in, validated objects out."""

"""Data envelopment analysis of any table."""

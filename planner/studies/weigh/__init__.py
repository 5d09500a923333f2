"""Data envelopment analysis (DEA), and its use to choose the weights of a placement."""

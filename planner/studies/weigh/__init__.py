"""The weights of a placement's objectives, chosen by data envelopment analysis (DEA)."""

"""The commitment model solved in stages by HiGHS: a relaxation with cuts, small searches near it, and the rest."""

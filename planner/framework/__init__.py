"""What every study shares: options, checks, results, output files, progress, time limits and workers."""

"""Speed, memory and accuracy against peers. `python -m benchmarks` runs them and updates docs/benchmarks.md."""

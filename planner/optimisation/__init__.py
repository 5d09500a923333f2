"""What the optimising studies share: solvers, the refinement loop, searches, and what an answer may claim."""

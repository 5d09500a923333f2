"""The proof on the nodal equations, which needs no tree. Its bounds are Lagrangians in the complex voltages."""

"""Investment: which technologies to build, where and how large, for the least yearly cost."""

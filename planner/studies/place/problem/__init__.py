"""What is asked: the objectives, the prices and the rules on what may be built."""

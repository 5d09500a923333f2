"""What is asked: the technologies, their sites, the prices, and the linear part of the problem."""

"""The methods that a user chooses from, each made of searches and proofs."""

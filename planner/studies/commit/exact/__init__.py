"""The mixed-integer model of commitment, which gives a bound."""

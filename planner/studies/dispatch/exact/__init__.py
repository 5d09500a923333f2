"""The mixed-integer model of dispatch, which gives a bound."""

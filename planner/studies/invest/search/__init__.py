"""Finding a plan on any network, by repeated linearisation of its power flow."""

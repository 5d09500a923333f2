"""One package for each command. A study uses another only through its modules `api` and `options`."""

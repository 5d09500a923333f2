"""The system as data: graphs, file formats and power flow."""

"""The bundled cases, one folder of CSV tables each."""

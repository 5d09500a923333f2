"""The one reading layer: any saved table in, typed records and located faults out."""

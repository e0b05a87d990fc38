"""Results: where each student stands, as pure functions of the ledger's facts and the settings.

Nothing here reads or writes a file. The report, the feedback, the marking page and the exports all
show what these functions return.
"""

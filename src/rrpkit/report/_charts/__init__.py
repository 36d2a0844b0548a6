"""The charts of plans and trade-offs. Importing any module here loads matplotlib."""

"""Schedules from MS Project and Primavera.

    file -> msproject or primavera -> model.Schedule -> translate -> Instance
    Result -> moves -> msproject or primavera -> a copy of the file

`files` has the functions that the formats call. Any other kind of file goes through `mpxj` first.
"""

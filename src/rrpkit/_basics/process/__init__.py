"""Python processes that can be ended at any time, and that cannot outlive this one.

They are plain subprocesses: `multiprocessing` would import the user's script again, and its pools
lose all their work when one process dies.
"""

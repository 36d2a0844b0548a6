"""The plugin host: what a plugin is, how it is found, and the search that checks its claims."""

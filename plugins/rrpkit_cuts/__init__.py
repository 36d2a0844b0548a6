"""The built-in cuts."""

"""What every layer shares: errors, exact numbers, dates, text, JSON, files and processes."""

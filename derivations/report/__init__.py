"""Terminal, JSON, HTML, table and figure output."""

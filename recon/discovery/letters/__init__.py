"""Staff's letter of data requests: its file as lines, and its lines as numbered requests."""

"""The schedule, results.json and what the terminal shows."""

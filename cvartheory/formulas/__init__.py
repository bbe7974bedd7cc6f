"""A claim as a formula: tracing it from Python, reading it from text, printing it, and its algebra."""

"""The engineer's own files: the project file and a table of member forces."""

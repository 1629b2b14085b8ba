"""Forces and a section in; required steel and checks out."""

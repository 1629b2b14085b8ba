"""Who carries whom, and the loads taken down to the ground."""

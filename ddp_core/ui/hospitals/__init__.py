"""The parts of the Hospitals page."""

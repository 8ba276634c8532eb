"""Better plans from the trips that the search has already seen."""

"""Pack a fixed number of trips by exchanging strings of about equal load between them."""

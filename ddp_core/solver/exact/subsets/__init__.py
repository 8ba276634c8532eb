"""Dynamic programming over subsets: the exact optimum of a small scenario."""

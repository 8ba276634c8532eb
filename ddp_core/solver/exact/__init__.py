"""The methods that prove an optimum: subsets, and branch-cut-and-price with enumeration."""

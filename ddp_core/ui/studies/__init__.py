"""The What-if and Case study pages: work that takes several plans."""

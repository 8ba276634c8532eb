"""A plan in, a pydeck or plotly figure out."""

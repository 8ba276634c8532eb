"""General vehicle routers, set to the delivery model as closely as they allow."""

"""Route enumeration (Baldacci, Christofides and Mingozzi 2008): close a small gap exactly."""

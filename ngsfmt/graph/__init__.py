"""Components and cycles, over plain arrays of edges."""

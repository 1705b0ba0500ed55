"""Internal estimates of the logarithms of counts at any size, and their symbolic forms."""

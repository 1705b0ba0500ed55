"""The members of a class that have certain values of a statistic, and the ways to rank them."""

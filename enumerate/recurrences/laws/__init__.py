"""The counts by statistic, and their means and variances. Internal."""

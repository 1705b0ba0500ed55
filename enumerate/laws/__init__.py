"""The distributions, moments, extremes and tails of statistics under null models. Internal."""

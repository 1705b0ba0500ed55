"""The internal parser, counter, ranker and sampler of families that are defined by rules."""

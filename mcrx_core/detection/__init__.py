"""From counted molecules to bits, and their error rates.

counts   the distribution of the count in one bit interval
ber      error rates and best thresholds
"""

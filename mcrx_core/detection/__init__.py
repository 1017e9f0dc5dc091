"""From counted molecules to bits, and their error rates.

counts          the distribution of the count in one bit interval
ber             error rates and best thresholds
rates           the accuracy of a computed rate, and the chance of one wrong decision
histories       the interference that histories of bits leave
known_history   the error rate with the best threshold for each true history
feedback        decision feedback, and its error rate from all pairs of histories
thinning        that rate when there are too many pairs
sequence        the likeliest sequence
detectors       `DETECTORS`, `detect` and `error_rate`
"""

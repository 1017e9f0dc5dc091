"""The paper's models of a whole channel, built from a scenario.

capacitance   the patchy receiver as a uniform one: G_p and w_e
channels      PTFR, PTAR and MTAR
"""

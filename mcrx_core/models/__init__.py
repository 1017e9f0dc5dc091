"""The paper's three models, PTFR, PTAR and MTAR, and its capacitance of a patchy receiver."""

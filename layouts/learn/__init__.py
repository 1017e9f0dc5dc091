"""Learn: lessons, the paper's figures, and the equations."""

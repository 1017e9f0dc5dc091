"""How every figure, curve, legend and error bar is drawn."""

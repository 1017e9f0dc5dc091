"""From the transmitter to the receiver's surface: transfer functions and `Channel`."""

"""The receiver with its real patches: absorbing caps on a reflecting sphere.

Inside this package lengths are in units of r_R, so the wavenumber q stands for
r_R sqrt((s + k_d) / D_σ). docs/exact.md gives the method.

    sphere, caps     the Green's function, and the functions that carry the flux on one cap
    plan             orders, quadrature rules and cost for a layout
    far, system      the Galerkin equations and their solution
    field            what a solution means for a transmitter in a given direction
    ladder           from a few real q to all complex q
    solution         solving, and raising the order
    response         the channel
    results          the same for a scenario, and the cost
    directions       capture and bit errors against the transmitter's direction
    comparison       the paper's error

Nothing is imported here, because `mcrx_core.models` sits between these modules.
"""

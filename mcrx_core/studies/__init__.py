"""Questions asked of a scenario: results, sweeps, comparisons and curves to plot."""

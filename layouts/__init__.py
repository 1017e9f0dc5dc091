"""What the page looks like: controls, views and figures, as pure functions of results."""

"""What the views are built from: controls, cards, tables and text."""

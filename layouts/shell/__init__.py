"""The frame around every view: the header and the sidebar."""

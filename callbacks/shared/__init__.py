"""What serves every view: the header's commands, snippets, uploads and custom layouts."""

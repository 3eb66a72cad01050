"""The small screens that any other may open: dialogues, forms and the file chooser."""

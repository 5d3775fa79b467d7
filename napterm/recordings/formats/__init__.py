"""One file a format, reader beside writer. A device's own goes in the folder for its kind."""

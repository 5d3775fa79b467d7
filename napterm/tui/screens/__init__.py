"""Keys and flow, one screen a file. A screen is given a `Dashboard`, and never imports the app."""

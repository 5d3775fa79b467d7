"""The process that runs naps. Clients reach it through `napterm.control`."""

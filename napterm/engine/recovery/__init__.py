"""What brings a nap back after a crash, a hang or a reboot.

`autosave` writes the running nap to a `checkpoint` file and to the store, and sends it over the
`guardian_link` to the `guardian`, a second process that starts a new engine if this one fails.
The new engine takes the nap up with `resume`.
"""

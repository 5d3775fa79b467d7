"""The screens of devices and profiles."""

"""The screens of past naps."""

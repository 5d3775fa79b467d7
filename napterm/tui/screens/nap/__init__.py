"""The screens of a nap, from its options to its rating."""

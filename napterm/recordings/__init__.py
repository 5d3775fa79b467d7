"""What a recording is, and choosing its reader. Imports run read -> formats -> table."""

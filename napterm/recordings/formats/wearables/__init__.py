"""What straps, watches, phones and their apps write."""

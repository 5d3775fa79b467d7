"""What EEG headsets and their apps write."""

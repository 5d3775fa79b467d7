"""What is done with stored naps: ratings, reports, statistics, export and backup."""

"""What a cell says: dates, numbers, class labels and header words."""

"""The formats that lfjax writes and reads back."""

"""Which fish enter the catch, and when they were born."""

"""Making the estimate's learned weights again, from simulated tables alone: `python -m training`."""

"""What is known of animals in general: priors and empirical formulas."""

__all__: list[str] = []

"""Stock status by year, from lengths."""

__all__: list[str] = []

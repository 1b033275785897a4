"""`Method`, surfaces, and the stages of a fit. Methods are known here only through `Method`."""

"""Total, natural and fishing mortality from lengths."""

"""The HTML report: `findings` computes, `sections` shows what was found, and `page` writes the file."""

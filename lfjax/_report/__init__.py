"""The HTML report: `findings` computes, `figures` and `sections` show, and `page` binds them."""

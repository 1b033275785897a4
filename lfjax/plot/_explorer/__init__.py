"""The explorer: `contents` packs surfaces and a table, `page` wraps them, and `explorer.js` draws them."""

"""Where models are kept for good and solved tables are cached. See docs/storage.md."""

"""Background jobs and bounded caches, which all visitors share."""

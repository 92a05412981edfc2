"""Ready-made connections and fits. See docs/connections.md."""

"""The checks that stand between a placed assembly and its approval."""

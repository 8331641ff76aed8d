"""Adapters for other libraries. The rest of chrg-py never imports them, so they are optional."""

"""Learns correction rules from corrected text, as Forst and Fang (2009) do."""

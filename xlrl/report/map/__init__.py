"""Maps as native charts. Only `plans` knows of models and plans."""

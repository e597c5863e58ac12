"""The paper's claims, each checked by play."""

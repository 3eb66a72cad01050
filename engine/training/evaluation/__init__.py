"""`mindpilot evaluate`: the held-out figures of many people and decoders, with controls."""

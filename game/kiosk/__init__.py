"""The unattended demo. `flow` decides, `scene` carries it out, `screens` draws, and `day` outlasts every fault."""

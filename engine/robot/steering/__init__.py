"""From a person's decisions to moves: maps, the pointer and the live proof. Nothing here has a thread or a port."""

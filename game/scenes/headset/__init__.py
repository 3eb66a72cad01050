"""Finding a headset, connecting it, naming its electrodes and checking its signal."""

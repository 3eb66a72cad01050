"""From a move to the wire: each channel's effort, the frame and the port."""

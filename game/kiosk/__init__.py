"""The kiosk, an unattended demo.

`flow` decides, `scene` carries it out, `screens` draws, and `day` holds the state that outlasts every fault.
"""

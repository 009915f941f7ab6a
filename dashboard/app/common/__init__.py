"""What the frame and the screens share: the choices of a tab, widgets and running work."""

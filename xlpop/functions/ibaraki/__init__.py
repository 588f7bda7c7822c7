"""The cell functions of Ibaraki's bulletin: curves fitted to one series."""

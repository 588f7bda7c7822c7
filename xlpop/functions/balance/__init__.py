"""The cell functions of Hama's regional balance method."""

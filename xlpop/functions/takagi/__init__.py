"""The cell functions of Takagi's paper."""

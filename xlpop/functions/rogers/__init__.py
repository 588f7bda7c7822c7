"""The cell functions of Rogers's multiregional analysis (Suzuki 1981)."""

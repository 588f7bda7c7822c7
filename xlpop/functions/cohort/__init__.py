"""The cell functions of the cohort method. The result of each is an input of the next."""

"""From published counts to a projection: the study, its rates, the result and its likely error."""

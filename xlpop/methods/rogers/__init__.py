"""Rogers's multiregional analysis, as Suzuki (1981) sets it out. Equation numbers are Suzuki's.

A figure by region has the axes (age, region). A matrix has the axes (age, destination, origin): as in the paper,
its columns are origins. The last age group is open.
"""

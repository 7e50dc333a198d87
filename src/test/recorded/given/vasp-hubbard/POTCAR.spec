O
Fe_pv
Mn

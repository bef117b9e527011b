"""Finding p_c to a stated precision: the search, its runs, and what it writes."""

"""Food-safety records for festival kitchens: the HACCP API, its live channels and its pages."""

"""Server-rendered pages under `/cucina`, for kitchens that have no front end of their own."""

"""The source of the Postman collection. `python -m postman.build` writes it."""

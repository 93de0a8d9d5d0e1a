"""One module for each top folder of the collection, as its `FOLDER`."""

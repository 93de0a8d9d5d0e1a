"""One glossary of elements, from which both the feed and its XSD are written."""

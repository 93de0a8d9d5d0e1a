"""The register that an inspector asks for: one content, as a page to print and as a workbook."""

"""Where a language's dates differ from Django's: see FORMAT_MODULE_PATH."""

"""Finding tables in sheets, and reading their cells as people type them."""

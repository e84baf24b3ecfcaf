"""The report: an explanation as one page, with its template, its styles and its script."""

"""Documents as HTML and PDF, and results as an Excel workbook."""

"""One module for each page. Its templates are in templates/web/."""

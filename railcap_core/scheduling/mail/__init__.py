"""Reports and notices by mail. Nothing here needs Prefect or its server."""

"""The second stage of a run: results that span sections."""

"""Demand as it stands today and in the forecasts, against the resulting capacity."""

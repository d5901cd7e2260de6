"""The report as one HTML file that works offline. ``document.py`` puts it together."""

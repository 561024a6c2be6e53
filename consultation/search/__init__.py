"""One search box over the whole record."""

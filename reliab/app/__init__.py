"""`reliab app`: three pages in the browser, over the same functions as the command line."""

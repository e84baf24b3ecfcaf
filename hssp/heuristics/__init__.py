"""Methods that find a good subset fast, each with a certified bound."""

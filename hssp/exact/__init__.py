"""Methods that prove their subset optimal."""

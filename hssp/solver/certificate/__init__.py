"""Writing the certificate of a solve, which `hssp.checker` reads."""

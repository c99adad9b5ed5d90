"""Reading a certificate and its instance, and handing both to ``checks.lps``."""

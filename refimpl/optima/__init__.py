"""The true optimum, three times: on the instance as written, on its layered form, and fast."""

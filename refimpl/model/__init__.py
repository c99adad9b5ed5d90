"""Arms and instances as users write them, and their reduction to the paper's layered form."""

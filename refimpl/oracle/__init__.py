"""Tell whether another implementation is right, or show a small instance where it is wrong."""

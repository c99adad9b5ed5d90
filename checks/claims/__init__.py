"""The paper's lemmas and theorems, one function each, yielding both sides of every inequality."""

"""One file for each statement of the paper: Hypothesis properties and SymPy proofs."""

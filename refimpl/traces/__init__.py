"""The paper's algorithms at work, step by step. Every number comes from the code that runs them."""

"""The paper's statements and the steps of their proofs, yielding both sides of each inequality.

``refimpl/audits/claims/`` says each in words, and chooses the cases to try it on.
"""

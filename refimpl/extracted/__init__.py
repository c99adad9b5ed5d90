"""The checker that is extracted from the Coq proofs.

``building`` compiles it, ``launching`` starts it, and ``verifying`` judges a certificate by it.
"""

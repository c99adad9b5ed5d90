"""The two ways in which a document can be refused before anything in it is judged."""


class MalformedError(ValueError):
    """The document does not follow its format."""


class TooLargeError(ValueError):
    """The document passes a stated limit."""

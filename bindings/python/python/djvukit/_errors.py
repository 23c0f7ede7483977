"""The exceptions. Failures to read or write are Python's own OSError."""


class Error(Exception):
    """Any failure of djvukit. `page` counts from 0, while the message counts from 1."""

    def __init__(self, message: str, page: int | None = None, chunk: str | None = None) -> None:
        super().__init__(message)
        self.page = page
        self.chunk = chunk


class DamagedError(Error):
    """The data is corrupt, truncated or lacks a part. Other pages may still work."""


class UnsupportedError(Error):
    """The input is another kind of file, is encrypted, or uses a feature that djvukit cannot read."""


class LimitExceededError(Error):
    """The input asks for more than the `Limits` allow."""


class InvalidInputError(Error, ValueError):
    """An argument is wrong."""


class InternalError(Error):
    """A bug in djvukit. The process is sound and can go on."""

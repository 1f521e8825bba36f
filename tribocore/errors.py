"""The error that users are meant to read."""


class TribocoreError(Exception):
    """Bad input, or a job that cannot be done. The message gives the place, the value and the cure."""

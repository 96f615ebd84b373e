"""The failure that a user can mend."""


class UserError(Exception):
    """Bad input. The command prints the message on one line, with no traceback."""

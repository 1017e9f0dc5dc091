"""The one error that bad input raises."""


class InputError(ValueError):
    """Input that cannot be used.

    Args:
        message: Names the cause and the cure.
        field: The setting to change, if there is one. Kept as an attribute.
        suggestion: A value for it that is known to work, if there is one. Kept likewise.
    """

    def __init__(
        self, message: str, field: str | None = None, suggestion: float | str | None = None
    ) -> None:
        super().__init__(message)
        self.field = field
        self.suggestion = suggestion

"""The one error that bad input raises."""


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the cure.

    `field` is the setting to change, and `suggestion` a value for it that is known to work.
    """

    def __init__(
        self, message: str, field: str | None = None, suggestion: float | str | None = None
    ) -> None:
        super().__init__(message)
        self.field = field
        self.suggestion = suggestion

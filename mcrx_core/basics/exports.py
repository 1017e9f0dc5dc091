"""What a package offers, without listing its imports a second time."""

from inspect import ismodule


def exported(namespace: dict[str, object]) -> list[str]:
    """The `__all__` of a package: the public names that its `__init__` has imported."""
    names = (name for name, value in namespace.items() if not ismodule(value))
    return sorted(name for name in names if not name.startswith("_") and name != "exported")

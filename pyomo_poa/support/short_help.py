"""Keeping `help()` of a public class to what is meant for users."""

from abc import ABCMeta

_MACHINERY = (
    "__abstractmethods__",
    "__annotations__",
    "__dataclass_fields__",
    "__dataclass_params__",
    "__match_args__",
    "__setstate__",
)


class ShortHelp(ABCMeta):
    """A metaclass that leaves the names in a class's `_internal_names` out of `help()`. They still work.

    It extends ABCMeta so that a user's subclass can also inherit from an abstract class.
    """

    def __dir__(cls) -> list[str]:
        hidden = {*_MACHINERY, *getattr(cls, "_internal_names", ())}
        return [name for name in super().__dir__() if name not in hidden]

"""Reading a position: the integer board that the strategies work on."""

__all__: list[str] = []

def penalty() -> None:
    raise NotImplementedError

def group_correlation() -> None:
    raise NotImplementedError

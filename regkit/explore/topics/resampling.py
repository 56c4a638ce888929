def resampling() -> None:
    raise NotImplementedError

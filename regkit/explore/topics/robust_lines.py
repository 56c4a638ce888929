def robust_lines() -> None:
    raise NotImplementedError

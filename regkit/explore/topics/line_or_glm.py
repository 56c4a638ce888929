def line_or_glm() -> None:
    raise NotImplementedError

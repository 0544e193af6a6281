from typing import Any

class Rows:
    def __init__(self, view: Any) -> None: ...

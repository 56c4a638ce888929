"""Keep JupyterLab's token on, even where the user's own Jupyter settings turn it off."""

import secrets
from typing import Any

from jupyter_server.auth.identity import IdentityProvider


class AlwaysToken(IdentityProvider):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        if not self.token:
            self.token, self.token_generated = secrets.token_hex(24), True

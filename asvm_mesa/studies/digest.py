"""The short hash of keys, seeds and fingerprints. It is part of the stored format."""

import hashlib


def digest(*parts: str | bytes) -> str:
    joined = b"\0".join(part.encode() if isinstance(part, str) else part for part in parts)
    return hashlib.sha256(joined).hexdigest()[:16]

"""Who may use the desk: people with passwords and programs with tokens. Only hashes are kept."""

from __future__ import annotations

import hashlib
import hmac
import re
import secrets
import tempfile
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from synth.findings import InvalidInput, did_you_mean
from synth.workspace import home

MIN_PASSWORD, MAX_PASSWORD = 12, 256

_NAME = re.compile(r"\w[\w.@-]{0,63}")
_SCRYPT_MEMORY = 2**28


class Password(BaseModel):
    """An scrypt hash with its own costs, so that new passwords can be given higher ones."""

    model_config = ConfigDict(frozen=True, ser_json_bytes="hex", val_json_bytes="hex")

    salt: bytes = Field(default_factory=lambda: secrets.token_bytes(16))
    n: int = 2**15
    r: int = 8
    p: int = 3
    digest: bytes = b""

    @classmethod
    def of(cls, text: str) -> Password:
        salted = cls()
        return salted.model_copy(update={"digest": salted._hash(text)})

    def matches(self, text: str) -> bool:
        return hmac.compare_digest(self._hash(text), self.digest)

    def _hash(self, text: str) -> bytes:
        typed = unicodedata.normalize("NFKC", text).encode(errors="replace")
        return hashlib.scrypt(typed, salt=self.salt, n=self.n, r=self.r, p=self.p, maxmem=_SCRYPT_MEMORY)


class Register(BaseModel):
    people: dict[str, Password] = {}
    programs: dict[str, str] = {}  # a token is 256 random bits, so a plain SHA-256 of it cannot be searched


class Accounts:
    """`accounts.json` in `SYNTH_HOME`. It is read for each question, so a change holds at once in a running server."""

    def __init__(self, path: Path | None = None) -> None:
        self.path = path or home() / "accounts.json"

    def read(self) -> Register:
        try:
            return Register.model_validate_json(self.path.read_bytes())
        except FileNotFoundError:
            return Register()
        except OSError as error:
            raise InvalidInput(f"{self.path} cannot be read ({error.strerror}). Check its owner.") from error
        except ValidationError as error:
            raise InvalidInput(
                f"{self.path} is damaged. Restore it, or delete it and add the accounts again."
            ) from error

    def set_password(self, name: str, password: str) -> None:
        if not MIN_PASSWORD <= len(password) <= MAX_PASSWORD:
            raise InvalidInput(f"A password has {MIN_PASSWORD} to {MAX_PASSWORD} characters. A few words will do.")
        with self._changing() as register:
            register.people[checked_name(name)] = Password.of(password)

    def issue_token(self, name: str) -> str:
        """A new token, in place of any that this name had."""
        token = f"synth_{secrets.token_urlsafe(32)}"
        with self._changing() as register:
            register.programs[checked_name(name)] = _token_hash(token)
        return token

    def remove(self, name: str) -> None:
        name = checked_name(name)
        with self._changing() as register:
            known = {*register.people, *register.programs}
            if name not in known:
                raise InvalidInput(f'There is no account "{name}".{did_you_mean(name, known)}')
            register.people.pop(name, None)
            register.programs.pop(name, None)

    def verify(self, name: str, password: str) -> Password | None:
        """The stored password if this is it. An unknown name takes as long as a known one."""
        stored = self.read().people.get(name) or Password()
        return stored if stored.matches(password) else None

    def holder(self, token: str) -> str | None:
        given = _token_hash(token)
        return next((name for name, kept in self.read().programs.items() if hmac.compare_digest(kept, given)), None)

    @contextmanager
    def _changing(self) -> Iterator[Register]:
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with FileLock(self.path.with_suffix(".lock")):
                yield (register := self.read())
                with tempfile.NamedTemporaryFile("wb", dir=self.path.parent, delete=False) as private:
                    private.write(register.model_dump_json(indent=1).encode())
                Path(private.name).replace(self.path)
        except OSError as error:
            raise InvalidInput(f"{self.path} cannot be written ({error.strerror}). Check SYNTH_HOME.") from error


def checked_name(name: str) -> str:
    if not _NAME.fullmatch(name):
        raise InvalidInput(f"{name!r:.80} cannot name an account. Use up to 64 letters, digits and . _ @ -")
    return name.casefold()


def _token_hash(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()

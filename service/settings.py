"""Settings, read from `BASESTOCK_*` environment variables."""

import os
import re
from difflib import get_close_matches
from pathlib import Path
from typing import Annotated, Literal

from platformdirs import user_data_path
from pydantic import BeforeValidator, Field, SecretStr, ValidationError, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from basestock import FieldError, InputError
from service.machine import memory_share_mb, usable_cores
from service.messages import jobs as messages

PREFIX = "BASESTOCK_"

# A caller's key, and what Kubernetes sets for each service whose name starts with ours.
_NOT_OURS = re.compile(
    r"API_KEY|(.+_)?(SERVICE_HOST|SERVICE_PORT(_.+)?|PORT(_\d+_(TCP|UDP|SCTP)(_.+)?)?)"
)


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix=PREFIX, env_ignore_empty=True, frozen=True)

    redis_url: SecretStr | None = None  # Secret, since it may hold a password.
    data_dir: Path = Field(default_factory=lambda: user_data_path("basestock", appauthor=False))
    solve_processes: int = Field(default_factory=lambda: min(usable_cores(), 8), ge=1)
    solve_seconds: float = Field(default=600, ge=1, le=1e6)
    solve_memory_mb: int = Field(
        default_factory=lambda: memory_share_mb(3_072, 0.5, 256), ge=256, le=2**30
    )
    queue_length: int = Field(default=100_000, ge=1)
    memory_cache_mb: int = Field(default_factory=lambda: memory_share_mb(512, 0.125, 1), ge=1)
    store_cache_mb: int = Field(default=1_024, ge=1)
    plan_kept_hours: float = Field(default=168, gt=0, le=1e6)
    plan_store_mb: int = Field(default=1_024, ge=1)
    api_keys: Annotated[tuple[str, ...], NoDecode] = Field(default=(), repr=False)
    allowed_hosts: Annotated[tuple[str, ...], NoDecode] = ()
    body_idle_seconds: float = Field(default=30, gt=0, le=1e6)
    log_level: Annotated[Literal["info", "warning", "error"], BeforeValidator(str.lower)] = "info"

    @field_validator("api_keys", mode="before")
    @classmethod
    def _split_keys(cls, given: object) -> object:
        if not isinstance(given, str):
            return given
        keys = [key.strip() for key in given.split(",") if key.strip()]
        if not keys or not all(re.fullmatch("[!-~]+", key) for key in keys):
            raise ValueError(messages.BAD_KEYS())
        return keys

    @field_validator("allowed_hosts", mode="before")
    @classmethod
    def _split_hosts(cls, given: object) -> object:
        return given.replace(",", " ").split() if isinstance(given, str) else given

    @field_validator("redis_url")
    @classmethod
    def _check_scheme(cls, url: SecretStr | None) -> SecretStr | None:
        if url and not url.get_secret_value().startswith(("redis://", "rediss://", "unix://")):
            raise ValueError(messages.BAD_REDIS_SCHEME())
        return url


def _misspellings() -> list[FieldError]:
    known, faults = [name.upper() for name in Settings.model_fields], []
    for variable, value in sorted(os.environ.items()):
        name = variable.upper().removeprefix(PREFIX)
        if not (value and variable.upper().startswith(PREFIX)) or _NOT_OURS.fullmatch(name):
            continue
        if name not in known and (nearest := get_close_matches(name, known, n=1)):
            message = messages.MISSPELT_SETTING(nearest=PREFIX + nearest[0])
            faults.append(FieldError(variable, message))
    return faults


def read_settings() -> Settings:
    if misspelt := _misspellings():
        raise InputError(*misspelt)
    try:
        return Settings()
    except ValidationError as error:
        faults = [
            FieldError(f"{PREFIX}{e['loc'][0]}".upper(), messages.BAD_SETTING(cause=e["msg"]))
            for e in error.errors()
        ]
        raise InputError(*faults) from None

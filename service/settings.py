"""Settings, read from `BASESTOCK_*` environment variables."""

import os
from pathlib import Path

from platformdirs import user_data_path
from pydantic import Field, SecretStr, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

PREFIX = "BASESTOCK_"


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix=PREFIX, env_ignore_empty=True, frozen=True)

    redis_url: SecretStr | None = None  # Secret, since it may hold a password.
    data_dir: Path = Field(default_factory=lambda: user_data_path("basestock", appauthor=False))
    solve_processes: int = Field(default_factory=lambda: min(_usable_cores(), 8), ge=1)
    memory_cache_mb: int = Field(default=512, ge=1)

    @field_validator("redis_url")
    @classmethod
    def _check_scheme(cls, url: SecretStr | None) -> SecretStr | None:
        if url and not url.get_secret_value().startswith(("redis://", "rediss://", "unix://")):
            raise ValueError("must start with redis://, rediss:// or unix://")
        return url

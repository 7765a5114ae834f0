"""Writes the files in `openapi/`, for `make openapi`."""

from pathlib import Path

from service.app import create_app
from service.http.openapi import description_files
from service.settings import Settings

for name, text in description_files(create_app(Settings())).items():
    Path("openapi", name).write_text(text, encoding="utf-8")

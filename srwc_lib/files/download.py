"""`srwc data`: the only code that uses the network."""

from collections.abc import Iterable
from pathlib import Path
from urllib.parse import quote, urlsplit

import pooch
import requests
import truststore
from tqdm import tqdm

from srwc_lib.errors import InputError
from srwc_lib.files.datasets import DataFile

GITHUB = "https://raw.githubusercontent.com"
TIMEOUT = 30  # seconds


def download(files: Iterable[DataFile], folder: Path, server: str = GITHUB) -> None:
    """Fetch the files that `folder` lacks. Each appears only once it is whole and its hash is right."""
    files = list(files)
    for file in files:
        if (folder / file.name).exists() and pooch.file_hash(folder / file.name) != file.sha256:
            raise InputError(f"{folder / file.name} is not the pinned version; move it away to download that")
    pooch.get_logger().setLevel("ERROR")
    for file in tqdm([f for f in files if not (folder / f.name).exists()], "Downloading", leave=False, delay=1):
        target = folder / file.name
        try:
            url = f"{server.rstrip('/')}/{quote(file.address)}"
            _fetch(url, file.sha256, target)
        except (requests.RequestException, ValueError) as error:
            cause = _cause(error, urlsplit(server).netloc)
            raise OSError(f"{file.name} was not downloaded: {cause}. Run 'srwc data' again to go on.") from None


def _fetch(url: str, checksum: str, target: Path) -> None:
    """Agency networks inspect TLS with a certificate of their own, which only the system's store knows."""
    truststore.inject_into_ssl()
    try:
        pooch.retrieve(url, checksum, target.name, target.parent, downloader=pooch.HTTPDownloader(timeout=TIMEOUT))
    finally:
        truststore.extract_from_ssl()


def _cause(error: Exception, host: str) -> str:
    if (
        isinstance(error, requests.exceptions.ProxyError)
        or getattr(getattr(error, "response", None), "status_code", 0) == 407
    ):
        return "the proxy cannot be reached or refused the request; check HTTPS_PROXY, or the system's proxy settings"
    if isinstance(error, requests.exceptions.SSLError):
        return (
            f"no trusted connection to {host} could be made. If your network inspects TLS, have its certificate "
            "added to the system's store, or name it in REQUESTS_CA_BUNDLE"
        )
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return f"{host} answered {error.response.status_code}"
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return "the transfer was cut off"
    if isinstance(error, requests.RequestException):
        return f"{host} cannot be reached; check the network"
    return "its SHA-256 hash is not the pinned one, so it was discarded"

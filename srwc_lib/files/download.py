"""`srwc data`: the only code that uses the network."""

import tempfile
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import quote, urlsplit

import pooch
import requests
import truststore
from tqdm import tqdm

from srwc_lib.errors import InputError
from srwc_lib.files.datasets import DataFile
from srwc_lib.files.whole_files import naming_a_full_disk, write_whole

GITHUB = "https://raw.githubusercontent.com"
FIRST_ANSWER, TIMEOUT = 8, 30  # seconds for the server to answer at all, and of silence during a transfer
BUSY = (429, 502, 503, 504)  # a server that gives one of these answers is asked again
PAUSES = (1, 2, 4)  # seconds before each further try


def download(files: Iterable[DataFile], folder: Path, server: str = GITHUB) -> None:
    """Fetch the files that `folder` lacks. Each appears only once it is whole and its hash is right."""
    if not server.lower().startswith(("http://", "https://")):
        raise InputError(f"--mirror or SRWC_MIRROR: got '{server}'; expected an address that starts with https://")
    files = list(files)
    for file in files:
        if (folder / file.name).exists() and pooch.file_hash(folder / file.name) != file.sha256:
            raise InputError(f"{folder / file.name} is not the pinned version; move it away to download that")
    pooch.get_logger().setLevel("ERROR")
    wanted = [file for file in files if not (folder / file.name).exists()]
    for file in tqdm(wanted, "Downloading", leave=False, delay=1):
        url = f"{server.rstrip('/')}/{quote(file.address)}"
        try:
            with _system_certificates():
                if file is wanted[0]:
                    _wait_for_an_answer(url)
                _fetch(url, file.sha256, folder / file.name)
        except (requests.RequestException, ValueError) as error:
            cause = _cause(error, urlsplit(server).netloc)
            raise OSError(f"{file.name} was not downloaded: {cause}. Run 'srwc data' again to go on.") from None


@contextmanager
def _system_certificates() -> Iterator[None]:
    """Agency networks inspect TLS with a certificate of their own, which only the system's store knows."""
    truststore.inject_into_ssl()
    try:
        yield
    finally:
        truststore.extract_from_ssl()


def _wait_for_an_answer(url: str) -> None:
    """A firewall may stay silent, and a timeout would then run once for each of the server's addresses."""

    def ask() -> None:
        with suppress(requests.RequestException):  # the download itself will meet the error, and report it
            requests.head(url, timeout=TIMEOUT)

    asking = threading.Thread(target=ask, daemon=True)
    asking.start()
    asking.join(FIRST_ANSWER)
    if asking.is_alive():
        raise requests.Timeout


def _fetch(url: str, checksum: str, target: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch, naming_a_full_disk(Path(scratch).parent):
        # pooch's own file is one that only its owner may open, so it is copied
        for pause in (*PAUSES, None):
            try:
                pooch.retrieve(url, checksum, target.name, scratch, downloader=pooch.HTTPDownloader(timeout=TIMEOUT))
                break
            except requests.HTTPError as error:
                if pause is None or getattr(error.response, "status_code", 0) not in BUSY:
                    raise
                time.sleep(pause)
        target.parent.mkdir(parents=True, exist_ok=True)
        write_whole(target, Path(scratch, target.name).read_bytes())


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

"""`srwc data`: the only code that uses the network."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from hashlib import sha256
from pathlib import Path
from urllib.parse import quote, urlsplit

import requests
import truststore
from requests.adapters import HTTPAdapter
from requests.exceptions import ChunkedEncodingError
from tqdm import tqdm
from urllib3 import Retry

from srwc_lib.errors import InputError
from srwc_lib.files.datasets import DataFile
from srwc_lib.files.whole_files import checksum, write_whole

GITHUB = "https://raw.githubusercontent.com"
FIRST_ANSWER, TIMEOUT = 8, 30  # seconds for the server to answer at all, and of silence during a transfer
BUSY = (429, 500, 502, 503, 504)
RETRIES = Retry(
    3, connect=1, other=0, status_forcelist=BUSY, backoff_factor=1, retry_after_max=60, raise_on_status=False
)


def download(files: Iterable[DataFile], folder: Path, server: str = GITHUB) -> None:
    """Fetch the files that `folder` lacks. Each appears only once it is whole and its hash is right.

    A fault of one file does not hold up the others, but a server that cannot be reached ends the download.
    """
    if not server.lower().startswith(("http://", "https://")):
        raise InputError(f"--mirror or SRWC_MIRROR: got '{server}'; expected an address that starts with https://")
    files, faults = list(files), []
    for file in files:
        if (folder / file.name).exists() and checksum(folder / file.name) != file.sha256:
            raise InputError(f"{folder / file.name} is not the pinned version; move it away to download that")
    wanted = [file for file in files if not (folder / file.name).exists()]
    with _system_certificates(), requests.Session() as session:
        session.mount(server, HTTPAdapter(max_retries=RETRIES))
        for file in tqdm(wanted, "Downloading", leave=False, delay=1):
            url = f"{server.rstrip('/')}/{quote(file.address)}"
            try:
                if file is wanted[0]:
                    _wait_for_an_answer(url)
                _fetch(session, url, file.sha256, folder / file.name)
            except (requests.RequestException, ValueError) as error:
                faults.append(f"{file.name} was not downloaded: {_cause(error, urlsplit(server).netloc)}.")
                if isinstance(error, requests.ConnectionError | requests.Timeout):
                    break
    if faults:
        raise OSError("\n".join([*faults, "Run 'srwc data' again to fetch what is missing."]))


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


def _fetch(session: requests.Session, url: str, pinned: str, target: Path) -> None:
    try:
        answer = session.get(url, timeout=TIMEOUT)
    except ChunkedEncodingError:  # the library's retries end once an answer has begun to arrive
        answer = session.get(url, timeout=TIMEOUT)
    answer.raise_for_status()
    if sha256(answer.content).hexdigest() != pinned:
        raise ValueError
    target.parent.mkdir(parents=True, exist_ok=True)
    write_whole(target, answer.content)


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
    if isinstance(error, ChunkedEncodingError):
        return "the transfer was cut off"
    if isinstance(error, requests.RequestException):
        return f"{host} cannot be reached; check the network"
    return "its SHA-256 hash is not the pinned one, so it was discarded"

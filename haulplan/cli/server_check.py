"""Making sure that a Prefect server answers and accepts us, before any work."""

import re

from haulplan.errors import HaulplanError


def check_server(api_url: str) -> None:
    import httpx
    from prefect import get_client
    from prefect.settings import PREFECT_API_URL, temporary_settings

    try:
        with temporary_settings({PREFECT_API_URL: api_url}), get_client(sync_client=True) as client:
            client.read_deployments(limit=1)  # Unlike the health check, this needs the password.
    except (httpx.HTTPError, httpx.InvalidURL, RuntimeError, ValueError) as error:
        status = getattr(getattr(error.__cause__ or error, "response", None), "status_code", None)
        if status in (401, 403):
            advice = "refuses us. Set PREFECT_API_AUTH_STRING to its user:password"
        else:
            advice = "does not answer. Start it, or unset PREFECT_API_URL to have one started"
        raise HaulplanError(f"Prefect's server at {without_password(api_url)} {advice}.") from None


def without_password(url: str) -> str:
    return re.sub(r"//[^/]*@", "//", url).rstrip("/")

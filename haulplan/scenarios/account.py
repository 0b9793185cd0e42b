"""A scenario's account of its changes is kept among the notices, but warns of nothing."""

import re

_ACCOUNT = re.compile(r"scenario .+?: [\d,]+ rows? of \w+: ")


def is_account(notice: str) -> bool:
    return _ACCOUNT.match(notice) is not None

# Generated from sectord/aio/transaction.py by `npm run generate`. Do not edit.
"""Many calls as one atomic change."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..._call import Call, Ticket
from ...blocking.waiting import current_caller
from ...errors import InvalidRequest
from .client import Client


class Transaction:
    """Holds the calls of the thread or task that began it. Those of the others wait until it is over."""

    def __init__(self, client: Client, ticket: Ticket) -> None:
        self._client = client
        self._ticket = ticket

    @contextmanager
    def joined(self) -> Iterator[None]:
        """Makes the calls of another thread or task part of this transaction, for the length of a plain `with`."""
        tickets, caller = self._client.tickets, current_caller()
        if tickets.get(caller) is self._ticket:
            yield
            return
        if caller in tickets:
            raise InvalidRequest("This thread or task is in another transaction already.")
        try:
            tickets[caller] = self._ticket
            yield
        finally:
            tickets.pop(caller, None)


@contextmanager
def run_transaction(client: Client) -> Iterator[Transaction]:
    client.connection.check_caller()
    begin = client.prepare("transaction/begin", {})
    ticket = begin.ticket = Ticket()
    caller = current_caller()
    try:
        client.tickets[caller] = ticket
        client.run(begin)
        yield Transaction(client, ticket)
        client.connection.check_caller()
        commit = Call("transaction/commit", {})
        client.gate.commit(commit, ticket)
        client.tickets.pop(caller, None)
        client.connection.flush()
        client.finish(commit)
    except BaseException:
        # Nothing here waits, so a second cancellation cannot leave the transaction open.
        client.gate.release(ticket, roll_back=begin.failure is None)
        if client.tickets.get(caller) is ticket:
            del client.tickets[caller]
        client.connection.flush()
        raise

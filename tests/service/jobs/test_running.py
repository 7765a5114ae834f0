from contextlib import nullcontext

from service.jobs import kinds
from service.jobs.events import JobRequest
from service.jobs.redis import mailbox
from service.jobs.running import run_each


class NoBounds:
    """The real ones would set this process's alarm and memory limit."""

    enforced = staticmethod(nullcontext)


def repeat(request, progress):
    return kinds.Output(request.payload * request.options)


def test_a_new_kind_runs_and_its_failure_spoils_no_other(monkeypatch):
    monkeypatch.setitem(kinds.RUNNERS, "repeat", f"{__name__}:repeat")
    events = []
    requests = [JobRequest("repeat", "a", b"x"), JobRequest("repeat", "b", b"y", options=2)]
    run_each(requests, NoBounds, events.append)
    failed, done = (mailbox.decode_event(mailbox.encode_event(each)) for each in events)
    assert (failed.id, failed.failure.ending) == ("a", "failed")
    assert (done.id, done.result, done.failure) == ("b", b"yy", None)

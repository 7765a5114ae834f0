"""What a service process and a worker say to each other about one group, through Redis."""

import json

from service.jobs.events import Failure, Finished, Progress

# Raise the number when the arguments or the events change, so that releases keep to their own.
QUEUE = "basestock-2"
TASK = "service.jobs.redis.worker_task.run_group"
OUT_OF_TIME = b"out of time"
KEPT_SECONDS = 3_600


def events_key(group_id: str) -> str:
    return f"basestock:group:{group_id}:events"


def cancelled_key(group_id: str) -> str:
    return f"basestock:group:{group_id}:cancelled"


def encode_event(event: Progress | Finished) -> str:
    if isinstance(event, Progress):
        return json.dumps(event)
    result = event.result.decode() if event.result else None
    return json.dumps([event.id, event.seconds, result, event.failure])


def decode_event(text: bytes) -> Progress | Finished:
    if len(fields := json.loads(text)) == len(Progress._fields):
        return Progress(*fields)
    job_id, seconds, result, failure = fields
    return Finished(
        job_id, seconds, result and result.encode(), failure=failure and Failure(*failure)
    )

"""The names that route modules import most."""

from service.http.bodies import body_chunks, read_body
from service.http.direct_route import DirectRoute
from service.http.fault_handlers import answer_faults_with_problems
from service.http.responses import encode, json_reply, problem_reply

__all__ = [
    "DirectRoute",
    "answer_faults_with_problems",
    "body_chunks",
    "encode",
    "json_reply",
    "problem_reply",
    "read_body",
]

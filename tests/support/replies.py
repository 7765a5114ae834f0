"""Checks on the service's replies."""


def problem(reply, status):
    """The reply's problem document, once its form and status are checked."""
    assert reply.status_code == status, reply.text
    assert reply.headers["content-type"] == "application/problem+json"
    document = reply.json()
    assert document["status"] == status
    assert document["type"] and document["title"] and document["detail"]
    return document


def faults(reply):
    """The messages of a 422, by field."""
    return {error["field"]: error["message"] for error in problem(reply, 422)["errors"]}

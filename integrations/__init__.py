"""Connectors to ERPs. They talk only HTTP, to the ERP and to the service."""

"""Work shared between services and RQ workers."""

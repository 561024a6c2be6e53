"""Train Operator Variation Requests, and the running times that they lack."""
